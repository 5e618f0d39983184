format: 1
title: The best state-dependent twist, from the HJB equation
source: glynn
slide: Connection to Dynamic Programming
caption: >
  Left: the exact relative variance of each twist when it is used in every state, and of the HJB solution, which picks one
  for each state. Right: that choice raises the probability of a success as failures mount.
assumptions:
  - The slide prints no numbers. The family is a grid of exponential twists of a step that goes up with probability 0.2.
  - The binomial tail is the event that 12 successes come before 12 failures.
  - The discounted cost has f = 1 + y³ and h = 0.06 − 0.04 y, on the birth–death chain from 1 until 0 or 6. Its estimates
    leave out the constant f(1).
  - The equation holds the exact u, so solving it is no cheaper than solving the chain. It shows the best that a family can do.
claims:
  - name: the HJB equation
    statement: Our s solves the equation as the slide writes it, with f, h and the likelihood ratio.
    table: equation
    tests:
      in every state: agree(s, infimum)
  - name: its solution is attained
    statement: The measure made of the minimising twists has the second moment s (shown is its relative variance).
    where: {method: hjb}
    for_each: [model]
    ours: exact_rel_error**2
    exact: optimum
  - name: no fixed member beats it
    statement: Every twist that ignores the state has a larger variance (shown is the least ratio).
    table: members
    for_each: [model]
    ours: min(rel_variance / optimum)
    tests:
      each is strictly worse: rel_variance > optimum
  - name: simulated variances
    source: zerovar
    statement: The sample variances of the HJB solution and of the best fixed twist match the exact ones.
    for_each: [model, method]
    ours: std_dev**2
    exact: exact_std_dev**2
    error: variance_error(max(std_dev, exact_std_dev)**2, max(kurtosis, exact_kurtosis), runs)
