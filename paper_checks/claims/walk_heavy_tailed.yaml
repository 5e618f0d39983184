format: 1
title: The Blanchet–Glynn sampler for heavy tails
source: glynn
slide: Return to Level Crossing Probabilities for Heavy-tailed Random Walk
caption: >
  The probability that the delay in an M/G/1 queue exceeds x. Lines are solutions of the sampler's integral equations and
  points are simulated. A few runs carry the variance, so the sample variance scatters around the exact one. Right: the
  estimates over the middle of the Pollaczek–Khinchine bracket.
assumptions:
  - The slides print no numbers, so the queues and the levels are ours.
  - >
    The shift a*ₖ is the least past which w ≤ v + P(Y > s) / k. The sampler is simulated with a*₂. Moments beyond the
    second are tested for k = 4, on the exact moments with a*₄.
  - Z is never negative, like the maximum that it stands for, so v is 1 once the walk is more than a* past the level.
claims:
  - name: the integrated tail
    statement: The probability over ∫ P(Y > s) ds / |EY|, from x on, tends to 1 (shown is its last value, for the Pareto tail).
    # At load 1/2 the drift is minus the mean service time, so that this is (1 + x)^(−3/2) to first order.
    where: {method: blanchet_glynn, service: pareto}
    ours: last(exact * (1 + level)**1.5)
    tests:
      it ends within 1% of 1: abs(last(exact * (1 + level)**1.5) - 1) < 0.01
  - name: bounded relative variance
    statement: For steps in the class S* the relative variance is bounded in x (shown is its largest value).
    where: {method: blanchet_glynn}
    for_each: [service]
    ours: max(exact_rel_variance)
    tests:
      it is finite: isfinite(exact_rel_variance)
      it has stopped growing: last(diff(exact_rel_variance)) < 0
  - name: vanishing relative error
    source: lecuyer
    slide: "Example: a random walk on the real line"
    statement: With a regularly varying tail the relative variance tends to 0 (shown is its exponent in x).
    where: {method: blanchet_glynn, service: pareto}
    ours: last(diff(log(exact_rel_variance)) / diff(log(level)))
    tests:
      it falls at least like 1 / √x at every step: diff(log(exact_rel_variance)) / diff(log(level)) < -0.5
  - name: vanishing fourth moment
    source: lecuyer
    slide: "Example: a random walk on the real line"
    statement: With a regularly varying tail and a larger shift, E X⁴ / p⁴ tends to 1 (shown is the exponent of the excess).
    where: {method: fourth_moment_shift, service: pareto}
    ours: last(diff(log(exact_rel_fourth - 1)) / diff(log(level)))
    tests:
      it is finite: isfinite(exact_rel_fourth)
      the excess ends falling at least like 1 / √x: last(diff(log(exact_rel_fourth - 1)) / diff(log(level))) < -0.5
  - name: linear work
    statement: The expected work of one run is O(x) (shown is the exponent of its number of steps).
    where: {method: blanchet_glynn}
    for_each: [service]
    ours: last(diff(log(exact_steps)) / diff(log(level)))
    tests:
      the mean number of steps is finite: isfinite(exact_steps)
      it ends growing no faster than x: last(diff(log(exact_steps)) / diff(log(level))) < 1.05
  - name: a bounded cost per step
    statement: Acceptance–rejection needs a bounded number of proposals for each step (shown is the largest mean).
    where: {method: blanchet_glynn, level: [10, 100, 1000]}
    ours: max(proposals / steps)
    tests:
      fewer than 3 at every level: proposals / steps < 3
  - name: simulated work
    source: zerovar
    statement: With Weibull service, where a run's length has a finite variance, its mean matches the exact one.
    where: {method: blanchet_glynn, service: weibull, level: [10, 100, 1000]}
    tests:
      ours against exact: agree(steps, exact_steps, steps_std_error * max(1, exact_steps / steps))
  - name: numerical error
    source: zerovar
    statement: The tables of v and w cannot bias an estimate by a hundredth of its standard error.
    where: {method: blanchet_glynn, level: [10, 100, 1000]}
    ours: max(numerical_error * exact / exact_std_error)
    tests:
      in every cell: numerical_error * exact < exact_std_error / 100
  - name: the integral equations
    source: zerovar
    statement: The equations that give the moments above also give the right mean.
    where: {method: [blanchet_glynn, fourth_moment_shift]}
    tests:
      it is inside the Pollaczek–Khinchine bracket: agree(equation_mean, between(exact_low, exact_high))
