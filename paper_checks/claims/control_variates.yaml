format: 1
title: The martingale control variate
source: lecuyer
slide: Approximate zero variance via control variates
caption: >
  Left: the relative error of one run for the queue length summed over a busy period, with four choices of v. Right: on
  the birth–death chain, the v that gives importance sampling a vanishing error leaves the control variate with an
  unbounded one. Lines are exact and points are simulated.
assumptions:
  - The slides print no numbers. The queue has a buffer of 10 and a step up of probability 0.3. Its fluid v is y² / 0.8, and
    the reversed v is μ read from the other end.
  - The rare event is that the birth–death chain reaches B = 6 before 0. As before, ρ = p / (1 − p).
claims:
  - name: unbiased for any v
    statement: The mean is μ however poor v is.
    where: {model: busy_period, guess: [fluid, zero, reversed]}
    for_each: [guess]
    ours: estimate
  - name: zero variance with μ
    slide: Zero-Variance via control variates (CV)
    statement: With v = μ every run returns μ (shown is the relative error of one run).
    where: {guess: exact}
    ours: std_dev / estimate
    tests:
      the runs differ only by rounding: std_dev / estimate < 1e-12
      their value is μ: agree(estimate, exact)
  - name: a good v reduces the variance
    statement: The fluid approximation reduces the variance, and a bad v raises it (shown is the factor gained).
    where: {guess: fluid}
    ours: (column("exact_std_dev", method="crude") / exact_std_dev)**2
    tests:
      by more than half: exact_std_dev**2 < column("exact_std_dev", method="crude")**2 / 2
      the reversed v raises it: column("exact_std_dev", guess="reversed") > column("exact_std_dev", method="crude")
  - name: not the tool for rare events
    statement: With v = p^(B−y) the relative error grows without bound as p → 0, if more slowly than crude Monte Carlo's
      (shown is its exponent).
    table: rare
    where: {p: [0.1, 0.03, 0.01, 1e-3, 1e-4]}
    ours: last(diff(log(control_variate)) / diff(log(p)))
    tests:
      faster than 1 / √p at every step: diff(log(control_variate)) / diff(log(p)) < -0.5
      more slowly than crude Monte Carlo's: diff(control_variate / crude) < 0
      importance sampling with the same v has a vanishing one: diff(log(zva)) / diff(log(p)) > 1
  - name: unless v is right to within μ
    source: zerovar
    statement: >
      The variance depends only on μ − v. With v = ρ^(B−y) that is smaller in every state than the rare probability itself,
      and the relative error vanishes although hardly any run sees the event (shown is its exponent).
    table: rare
    ours: last(diff(log(control_variate_rho)) / diff(log(p)))
    tests:
      at least as fast as p at every step: diff(log(control_variate_rho)) / diff(log(p)) > 1
  - name: simulated variances
    source: zerovar
    statement: The sample variances match the exact ones that the claims above rest on.
    where: {guess: [fluid, reversed]}
    for_each: [guess]
    ours: std_dev**2
    exact: exact_std_dev**2
    error: variance_error(max(std_dev, exact_std_dev)**2, kurtosis, runs)
