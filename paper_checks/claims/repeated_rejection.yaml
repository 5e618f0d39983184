format: 1
title: Repeated acceptance/rejection for P(T > n)
source: zhang
slide: 2 Repeated Acceptance / Rejection
caption: >
  The exact gain over crude Monte Carlo against the horizon, for a queue. It is geometric in n for the busy period with a
  short buffer. With a long buffer it levels off over these horizons, and does not pay for the extra draws.
assumptions:
  - The paper prints no numbers. The queue gains a customer with probability 0.3 and otherwise loses one. It holds at most 4
    customers, or 200 with the long buffer. A busy period starts from 1 customer, and "no overflow" from 0.
  - Work is the number of transitions drawn, rejected ones included. The mean of Σ 1 / r is taken under the sampling measure.
  - The binomial form makes k = 4 draws at each step. The negative binomial form draws until k = 4 are accepted, and estimates
    r by (k − 1) / (N − 1). The paper gives neither k nor this estimator.
findings:
  long_buffer:
    verdict: differs
    title: For the busy period of a queue with a long buffer, repeated acceptance/rejection gains too little to pay for its work.
    reason: >
      The paper expects a large gain for a stable queue's busy period, since the queue drifts towards the states where r is
      small. But given that the busy period is long, the queue stays away from 0 and visits state 1, the only one where
      r < 1, just a few times. So γ tends to λ as the buffer grows. The gain is geometric only once n is large enough for the
      buffer to matter, so the paper's limit stands, but our horizons are far from it. The paper words the large gain as an
      expectation and names no queue, so it cannot be called an error.
claims:
  - name: variance below crude Monte Carlo's
    statement: Each form has a smaller variance, for each event and horizon (shown is the least factor gained).
    table: gains
    for_each: [method]
    ours: min(variance_gain)
    tests:
      always: variance_gain > 1
  - name: one Bernoulli draw is crude Monte Carlo
    statement: The binomial form with k = 1 has the variance α (1 − α).
    where: {method: crude}
    tests:
      exactly: agree(exact_std_dev**2, exact * (1 - exact))
      its runs are 0 or 1: agree(std_dev**2, estimate * (1 - estimate) * runs / (runs - 1))
  - name: geometric rates
    statement: α falls like λⁿ and E[L²] like γⁿ, the Perron–Frobenius eigenvalues of B and G (shown is γ).
    table: rates
    for_each: [model]
    ours: second_moment_rate
    exact: gamma
    tests:
      α falls at the rate λ: agree(mean_rate, lam)
      λ² < γ: lam**2 < gamma
      γ < λ: gamma < lam
  - name: more work for each run
    statement: A run draws more transitions than a crude one, Σ 1 / r(Xⱼ) on average under the sampling measure.
    where: {method: known}
    tests:
      more than crude Monte Carlo: exact_draws > column("exact_draws", method="crude")
      # A step takes a geometric number of draws, with mean at most 1 / 0.3. So a run's count has a standard deviation
      # of at most n √E[N²] < 5n.
      the simulated count agrees: agree(draws, exact_draws, 5 * horizon / sqrt(runs))
  - name: more efficient for large n
    statement: With r known, at the longest horizon, variance × work is below crude Monte Carlo's (shown is the factor gained).
    table: gains
    where: {method: known, model: [busy_period, no_overflow]}
    for_each: [model]
    ours: last(efficiency_gain)
    tests:
      it gains: last(efficiency_gain) > 1
  - name: more efficient for large n, with a long buffer
    statement: With r known, at the longest horizon, variance × work is below crude Monte Carlo's (shown is the factor gained).
    table: gains
    where: {method: known, model: long_buffer}
    ours: last(efficiency_gain)
    cases:
      - finding: long_buffer
        tests:
          it loses: last(efficiency_gain) < 1
          by more at each longer horizon: diff(efficiency_gain) < 0
  - name: a large gain for a busy period
    statement: The gain in variance is large, and grows geometrically with n (shown is that at the longest horizon).
    table: gains
    where: {method: known, model: busy_period}
    ours: last(variance_gain)
    tests:
      over a hundredfold: last(variance_gain) > 100
      at the rate λ / γ: >
        abs(last(diff(log(variance_gain)) / diff(horizon))
            / log(column("lam", table="rates", model="busy_period") / column("gamma", table="rates", model="busy_period"))
            - 1) < 0.01
  - name: a large gain for a busy period, with a long buffer
    statement: The gain in variance is large, and grows geometrically with n (shown is that at the longest horizon).
    table: gains
    where: {method: known, model: long_buffer}
    ours: last(variance_gain)
    cases:
      - finding: long_buffer
        tests:
          it stays under 10: variance_gain < 10
          the last doubling of n adds under 2%: last(diff(log(variance_gain))) < 0.02
  - name: a smaller gain for no overflow
    statement: The gain is smaller than for a busy period at each horizon (shown is that at the longest).
    table: gains
    where: {method: known, model: no_overflow}
    ours: last(variance_gain)
    tests:
      than with the same buffer: variance_gain < column("variance_gain", table="gains", method="known", model="busy_period")
      than with the long one: variance_gain < column("variance_gain", table="gains", method="known", model="long_buffer")
  - name: simulated variances
    source: zerovar
    statement: The sample variances match the exact ones that the claims above rest on.
    where: {model: no_overflow}
    for_each: [method]
    ours: std_dev**2
    exact: exact_std_dev**2
    error: variance_error(max(std_dev, exact_std_dev)**2, kurtosis, runs)
