# Override with, for example: snakemake --cores 8 --config seed=1 scale=0.1
seed: 0
scale: 1.0 # the fraction of each sample size to use

# Networks: importance sampling
dodecahedron_mincut: &mincut
  model: dodecahedron.csv
  terminals: [1, 20]
  eps: [1.0e-1, 1.0e-2, 1.0e-3, 1.0e-4]
  limit_eps: [1.0e-5, 1.0e-6] # exact moments only
  runs: 10000
  repeats: 20000 # of the whole sample, for the spread of its standard deviation
three_dodecahedra_mincut:
  <<: *mincut
  copies: 3
  eps: [0.1, 0.05, 0.01]
  limit_eps: [1.0e-3, 1.0e-4, 1.0e-5]

# Networks: splitting

# Networks: other methods

# Markov chains: the published tables

# Markov chains: the Twente case study

# Markov chains: the general framework

# Markov chains: other methods

# Random walks and queues
