format: 1
title: Multilevel splitting, with fixed splitting and fixed effort
source: lecuyer
slide: Multilevel Splitting
caption: >
  Left and middle: on the birth–death chain, the relative variance and the work of one run both grow with the barrier. Lines
  on the left are exact and points are simulated. Right: on a tandem queue, a function that ignores the bottleneck costs
  over twice as much for the same error.
assumptions:
  - The slide prints no numbers. The birth–death chain has p = 1/3, and the tandem queue has rates 1, 2 and 5 and overflows at
    10 customers. There is a level at each whole number from 2, and fixed splitting doubles each chain.
  - A chain is lost when it enters the avoided set, whatever h is there, and the last stage ends in the target. So both
    functions estimate the same probability.
  - Fixed effort shares its chains evenly among the survivors, and places the remainder at random.
claims:
  - name: unbiased
    statement: The product of the stages' success rates has mean μ, with a good function or a poor one.
    where: {model: tandem}
    for_each: [method, h]
    ours: estimate
  - name: no bounded relative error
    statement: The relative variance of a run grows without bound with the barrier (shown is its exponent).
    where: {model: birth_death}
    for_each: [method]
    ours: last(diff(2 * log(exact_std_dev / exact)) / diff(log(barrier)))
    tests:
      at least in proportion to it: diff(2 * log(exact_std_dev / exact)) / diff(log(barrier)) > 1
  - name: still useful
    slide: Conclusion
    statement: For the rarest event, relative variance × steps is far below crude Monte Carlo's (shown is the factor gained).
    where: {model: birth_death, barrier: 32}
    for_each: [method]
    ours: exact * (1 - exact) / (exact_std_dev**2 * steps)
    tests:
      a thousandfold, even if a crude run took one step: exact_std_dev**2 * steps < exact * (1 - exact) / 1000
  - name: unbounded work
    slide: Conclusion
    statement: The work of a run grows with the barrier too (shown is its exponent).
    where: {model: birth_death}
    for_each: [method]
    ours: slope(log(barrier), log(steps))
    tests:
      faster than the barrier: slope(log(barrier), log(steps)) > 1
  - name: a poor function hurts
    statement: Watching only the second queue raises variance × steps (shown is the factor).
    where: {model: tandem, method: fixed_splitting}
    ours: last(exact_std_dev**2 * steps) / first(exact_std_dev**2 * steps)
    tests:
      more than twofold: last(exact_std_dev**2 * steps) > 2 * first(exact_std_dev**2 * steps)
  - name: a poor function hurts fixed effort too
    statement: The same holds with fixed effort, by the sample variances (shown is the factor).
    where: {model: tandem, method: fixed_effort}
    ours: last(std_dev**2 * steps) / first(std_dev**2 * steps)
    tests:
      more than twofold: last(std_dev**2 * steps) > 2 * first(std_dev**2 * steps)
  - name: simulated variances
    source: zerovar
    statement: The sample variances match the exact ones that the claims above rest on.
    where: {model: birth_death, barrier: [4, 8], method: fixed_splitting}
    for_each: [barrier]
    ours: std_dev**2
    exact: exact_std_dev**2
    error: variance_error(max(std_dev, exact_std_dev)**2, kurtosis, runs)
