format: 1
title: Filtered conditional Monte Carlo for a busy cycle
source: zhang
slide: 3 Filtered Conditional Monte Carlo
caption: >
  The variance of the filtered estimator over that of crude Monte Carlo, for a delay above w within a busy cycle. Lines
  come from a discretised chain and points are simulated. The ratio falls like 1 / w for a Pareto tail of index 2.5, more
  slowly for index 1.25, and not at all for a light tail.
assumptions:
  - The paper prints no numbers, so the queues and the delays are ours. Arrivals are Poisson.
findings:
  heavier_tails:
    verdict: erratum
    title: Filtered Monte Carlo's variance is not O(1/w) of crude Monte Carlo's when the Pareto tail's index is below 3/2.
    reason: >
      The paper assumes only α > 1. With probability of order w^(−α) a cycle jumps to about w / 2. It then lasts for about w
      customers, each of whom adds about w^(−α) to the sum. So the second moment is at least of order w^(2 − 3α), against
      w^(−α) for crude Monte Carlo, and the ratio is at least of order w^(2 − 2α). For α < 3/2 that is not O(1/w). The
      paper quotes the result from a manuscript then in preparation, which may assume more.
claims:
  - name: unbiased
    statement: The filtered sum has the mean P(T_w < τ).
    where: {method: filtered, level: [4, 5]}
    for_each: [service]
    ours: estimate
  - name: the probability follows the tail
    statement: With a Pareto tail of index α, P(T_w < τ) is of order w^(−α) (shown is its exponent).
    where: {method: filtered, service: [pareto, heavier_pareto]}
    for_each: [service]
    ours: last(diff(log(exact)) / diff(log(level)))
    tests:
      the exponent ends within 0.1 of −α: abs(last(diff(log(exact)) / diff(log(level))) + first(alpha)) < 0.1
  - name: gain with heavy tails
    statement: With a Pareto tail of index 2.5, the variance is O(1/w) of the crude one (shown is the ratio's exponent).
    where: {method: filtered, service: pareto}
    ours: &exponent last(diff(log(variance_ratio)) / diff(log(level)))
    tests: &one_over_w
      the ratio falls at every step: diff(variance_ratio) < 0
      it ends falling like 1 / w: last(diff(log(variance_ratio)) / diff(log(level))) < -0.9
      halving the grid moves it by under 5%: grid_error < 0.05
  - name: gain with heavier tails
    statement: The same O(1/w) holds for every index α > 1, such as 1.25 (shown is the ratio's exponent).
    where: {method: filtered, service: heavier_pareto}
    ours: *exponent
    tests: *one_over_w
    cases:
      - finding: heavier_tails
        replaces: [it ends falling like 1 / w]
        tests:
          the index is below 3/2: alpha < 1.5
          w times the ratio grows at every step: diff(level * variance_ratio) > 0
          the exponent stays above 2 − 2α: diff(log(variance_ratio)) / diff(log(level)) > 2 - 2 * first(alpha)
          and moves towards it: diff(diff(log(variance_ratio)) / diff(log(level))) < 0
  - name: no growing gain with light tails
    statement: With a light tail the gain does not grow with w (shown is the last ratio of the variances).
    where: {method: filtered, service: exponential}
    ours: last(variance_ratio)
    tests:
      there is a gain: variance_ratio < 1
      it has stopped moving: abs(last(diff(log(variance_ratio)) / diff(log(level)))) < 0.01
      halving the grid moves it by under 5%: grid_error < 0.05
  - name: simulated variances
    source: zerovar
    statement: Where many cycles carry the variance, the sample's matches the exact one that the claims above rest on.
    where: {method: filtered, level: [2, 4, 5]}
    tests:
      ours against exact: >
        agree((std_dev / exact)**2, exact_rel_variance,
              variance_error(max((std_dev / exact)**2, exact_rel_variance), kurtosis, runs))
