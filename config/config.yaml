# Override with, for example: snakemake --cores 8 --config seed=1 scale=0.1
seed: 0
scale: 1.0 # the fraction of each sample size to use

# Networks: importance sampling

# Networks: splitting

# Networks: other methods

# Markov chains: the published tables

# Markov chains: the Twente case study

# Markov chains: the general framework

# Markov chains: other methods

# Random walks and queues
