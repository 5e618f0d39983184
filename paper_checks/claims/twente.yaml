format: 1
title: The Twente case study, on a reconstructed chain
source: reijsbergen
slide: Case Study
caption: >
  The chain is reconstructed from the printed tables. Top: the relative deviation from the exact value, on a scale that
  is linear near 0 and logarithmic beyond. A printed estimate has at most four digits, which is often coarser than its
  interval. Middle: half-widths over the exact one for the same N. The printed ± of the ++ rows is too small, while the
  one that follows from their −log(h) is right. Bottom: the relative error of one run, exact (lines) and ours (points,
  given 20 hits). At ε = 10⁻⁴, MC, ZVA+ and ZVA++ expect less than one hit, so they often have no interval.
assumptions:
  - >
    The chain appears only in a figure that we did not have. `config/models/twente.csv` is reconstructed from the
    d′, d, w table and the printed estimates, so agreement with those is by construction. The half-widths and M were
    not used, and test it.
  - Each row's printed N is its sample size. The intervals are normal ones at 95%.
  - BFB has a bias of 0.5. Every method runs on the chain without its high-probability cycle.
  - −log(h) is minus the natural logarithm of the half-width over the estimate.
  - >
    The slides do not define M. We count the runs that are not dominant, except in the MC and plain BFB rows. These
    match only if a run of order 2 that ends in the taboo state is left out, so there we count the runs of another order.
  - A printed w is c ε^d with the d printed above it. The claims list c.
printed:
  main:
    keys: [eps, method]
    columns: [estimate, half_width, minus_log_h, runs, m]
    rows:
      - [0.1, mc, 3.655e-2, 1.21e-4, 5.709, 9216351, 8703936]
      - [0.1, bfb, 3.654e-2, 6.12e-5, 6.392, 3600591, 2223172]
      - [0.1, bfb+, 3.66e-2, 3.58e-5, 6.93, 3659717, 2287933]
      - [0.1, bfb++, 3.657e-2, 2.78e-5, 6.946, 3678719, 2297880]
      - [0.1, zva, 3.659e-2, 8.02e-6, 8.425, 2281743, 323533]
      - [0.1, zva+, 3.66e-2, 2.55e-5, 7.268, 1603733, 227632]
      - [0.1, zva++, 3.659e-2, 1.89e-6, 8.892, 1340118, 189533]
      - [0.001, mc, 3.101e-6, 9.86e-7, 1.146, 12252412, 12252324]
      - [0.001, bfb, 2.966e-6, 4.27e-8, 4.241, 56153, 34867]
      - [0.001, bfb+, 3.006e-6, 2.73e-10, 9.307, 59460, 37166]
      - [0.001, bfb++, 3.006e-6, 2.09e-10, 9.336, 59245, 36888]
      - [0.001, zva, 3.006e-6, 3.72e-11, 11.3, 50430, 81]
      - [0.001, zva+, 3.006e-6, 1.2e-9, 7.828, 50233, 104]
      - [0.001, zva++, 3.006e-6, 8.72e-14, 14.29, 38439, 84]
      - [0.0001, mc, 0.0, "-", "-", 11769524, 11769524]
      - [0.0001, bfb, 3.021e-8, 1.34e-9, 3.115, 5840, 3595]
      - [0.0001, bfb+, 3.001e-8, 1.06e-12, 10.25, 3404, 2134]
      - [0.0001, bfb++, 3.001e-8, 6.67e-13, 10.49, 6044, 3833]
      - [0.0001, zva, 3.001e-8, 1.37e-13, 12.29, 3653, 1]
      - [0.0001, zva+, 3.0e-8, "-", "-", 2841, 0]
      - [0.0001, zva++, 3.0e-8, "-", "-", 2696, 0]
  states:
    keys: [state]
    columns: [d_prime, d, w]
    rows:
      - [s0, 0, 2, 3]
      - [s1, 0, 2, 3]
      - [s2, 2, 0, 1]
      - [s3, 2, 0, 1]
      - [s4, 1, 1, 1]
      - [sr, 2, 0, 1]
      - [s0', -inf, inf, 0]
findings:
  narrow:
    verdict: erratum
    title: In the Twente case study, the ± of the BFB++ and ZVA++ rows is too narrow by the factor √(M/N).
    reason: >
      The ++ estimators average over the M non-dominant runs only, so their half-width falls with √M. The printed ± is
      what √N gives in its place. In all five rows it contradicts the −log(h) beside it, by a factor of up to 21, and
      multiplied by √(N/M) it agrees with that and with the exact half-width. The exact half-width alone rules out four
      of them; the sample at ε = 10⁻⁴ is too small for that. The estimates and −log(h) are right.
claims:
  - name: estimate
    printed: estimate
    where: {eps: [0.1, 0.001]}
    ours: estimate
    printed_error: &printed_error slide.estimate * exp(-slide.minus_log_h) / 1.96
  - name: estimate
    printed: estimate
    where: {eps: 0.0001, method: [bfb, bfb+, bfb++, zva]}
    ours: estimate
    printed_error: *printed_error
  - name: estimate
    printed: estimate
    where: &without_interval {eps: 0.0001, method: [mc, zva+, zva++]}
    ours: estimate
    tests:
      ours against printed: &same_hits binomial(hits, hits, runs / (runs + nominal(slide.runs)))
      printed against exact: &no_hit binomial(0, slide.runs, exact_hit_chance)
      our number of hits is plausible: &our_hits binomial(hits, runs, exact_hit_chance)
      the printed N expects less than one hit: exact_hit_chance * nominal(slide.runs) < 1
    cases:
      - where: {method: mc}
        tests:
          it is what no hit gives: nominal(printed) == 0
      - where: {method: [zva+, zva++]}
        tests:
          it is P(Δ) alone: agree(nominal(printed), p_dominant)
          ours is P(Δ) alone just when it has no hit: (estimate == p_dominant) == (hits == 0)

  # A half-width is tested through the variance of one run that it implies, whose sampling error the kurtosis gives.
  - name: half-width
    printed: half_width
    ours: half_width * sqrt(runs / nominal(slide.runs))
    exact: 1.96 * exact_std_dev / sqrt(nominal(slide.runs))
    tests:
      ours is 1.96 standard errors: agree(half_width, std_error * between(1.9599, 1.96))
      ours against exact: &ours_exact >
        agree(std_dev**2, exact_std_dev**2,
              max(variance_error(std_dev**2, kurtosis, runs), variance_error(exact_std_dev**2, exact_kurtosis, runs)))
      ours against printed: >
        agree(std_dev**2, (printed / 1.96)**2 * slide.runs,
              hypot(max(variance_error(std_dev**2, kurtosis, runs), variance_error(exact_std_dev**2, exact_kurtosis, runs)),
                    variance_error(exact_std_dev**2, exact_kurtosis, slide.runs)))
      printed against exact: >
        agree(exact_std_dev**2, (printed / 1.96)**2 * slide.runs,
              variance_error(exact_std_dev**2, exact_kurtosis, slide.runs))
      it is what the printed −log(h) gives: agree(printed, slide.estimate * exp(-slide.minus_log_h))
    cases:
      - where: {eps: [0.1, 0.001], method: [bfb++, zva++]}
        finding: narrow
        replaces: &contradicted [ours against printed, printed against exact, it is what the printed −log(h) gives]
        tests: &too_narrow
          it is below what the printed −log(h) gives: below(printed, slide.estimate * exp(-slide.minus_log_h))
          by a factor of 21 at most: at_most(slide.estimate * exp(-slide.minus_log_h) / printed, 21.5)
          times √(N/M), it is what the printed −log(h) gives: >
            agree(printed * sqrt(slide.runs / nominal(slide.m)), slide.estimate * exp(-slide.minus_log_h))
          times √(N/M), it agrees with the exact half-width: >
            agree(exact_std_dev**2, (printed * slide.runs / 1.96)**2 / nominal(slide.m),
                  variance_error(exact_std_dev**2, exact_kurtosis, slide.runs))
      - where: {eps: 0.0001, method: bfb++}
        finding: narrow
        replaces: *contradicted
        tests: *too_narrow
      - where: {eps: [0.1, 0.001], method: [bfb++, zva++]}
        tests:
          it is below the exact half-width: >
            below((printed / 1.96)**2 * slide.runs, exact_std_dev**2,
                  variance_error(exact_std_dev**2, exact_kurtosis, slide.runs))
      - where: {eps: 0.001, method: zva++}
        tests:
          the factor is 21: agree(slide.estimate * exp(-slide.minus_log_h) / printed, between(20.5, 21.5))
      - where: *without_interval
        replaces: [ours is 1.96 standard errors, it is what the printed −log(h) gives]
        tests: &dash
          ours against printed: *same_hits
          printed against exact: *no_hit
          our number of hits is plausible: *our_hits
          without a hit, ours has no interval either: (hits == 0) * (isfinite(half_width) + isfinite(minus_log_h)) == 0

  - name: −log(h)
    printed: minus_log_h
    ours: minus_log_h - log(runs / nominal(slide.runs)) / 2
    exact: -log(1.96 * exact_std_dev / sqrt(nominal(slide.runs)) / exact)
    tests:
      ours follows from our half-width: agree(minus_log_h, -log(half_width / estimate))
      ours against exact: *ours_exact
      ours against printed: >
        agree(std_dev**2, (slide.estimate * exp(-printed) / 1.96)**2 * slide.runs,
              hypot(max(variance_error(std_dev**2, kurtosis, runs), variance_error(exact_std_dev**2, exact_kurtosis, runs)),
                    variance_error(exact_std_dev**2, exact_kurtosis, slide.runs)))
      printed against exact: >
        agree(exact_std_dev**2, (slide.estimate * exp(-printed) / 1.96)**2 * slide.runs,
              variance_error(exact_std_dev**2, exact_kurtosis, slide.runs))
    cases:
      - where: *without_interval
        replaces: [ours follows from our half-width]
        tests: *dash

  - name: M
    printed: m
    ours: m * nominal(slide.runs) / runs
    exact: exact_m_chance * nominal(slide.runs)
    tests:
      ours against exact: binomial(m, runs, exact_m_chance)
      printed against exact: binomial(printed, slide.runs, exact_m_chance)
      # The rarer kind of run must be split between the two samples in proportion to their sizes.
      ours against printed: >
        binomial(min(m, runs - m), min(m, runs - m) + min(nominal(printed), nominal(slide.runs - printed)),
                 runs / (runs + nominal(slide.runs)))
    cases:
      - where: {eps: 0.1, method: [mc, bfb]}
        tests:
          it cannot be the number of non-dominant runs: rejected(binomial(printed, slide.runs, exact_non_dominant_chance))

  - name: d′
    statement: &fitted The chain was reconstructed to give this table, so this tests our algorithm and not the print.
    slide: Algorithm Sketch
    table: states
    printed: d_prime
    ours: d_prime
  - name: d
    statement: *fitted
    slide: Algorithm Sketch
    table: states
    printed: d
    ours: d
  - name: w / ε^d
    statement: *fitted
    slide: Algorithm Sketch
    table: states
    printed: w
    ours: w_coefficient
    tests:
      ours against printed: agree(w_coefficient, nominal(printed))
      it is the same at every ε: agree(w_coefficient, w_coefficient_max)

  - name: the dominant paths hold all of the probability
    slide: Zero Variance Approximation
    statement: The probability over w tends to 1, and the relative error then vanishes (shown is the last such ratio).
    where: {method: zva}
    ours: last(exact / p_dominant)
    tests:
      its excess over 1 falls like ε: abs(diff(log(exact / p_dominant - 1)) / diff(log(eps)) - 1) < 0.05
      the relative error falls with it: diff(log(exact_std_dev / exact)) / diff(log(exact / p_dominant - 1)) > 0.45
  - name: vanishing relative error of ZVA
    slide: Conclusions
    statement: With the cycle removed, the relative error of ZVA tends to 0 with ε (shown is its exponent).
    table: limit
    where: {method: zva}
    ours: last(diff(log(exact_rel_error)) / diff(log(eps)))
    tests:
      it falls at every step: diff(exact_rel_error) < 0
      at the end it falls at least like √ε: last(diff(log(exact_rel_error)) / diff(log(eps))) > 0.45
  - name: ZVA improves on BFB
    slide: Conclusions
    statement: The relative error of BFB levels off (shown is its last value), and that of ZVA is below it at every ε.
    table: limit
    where: {method: bfb}
    ours: last(exact_rel_error)
    tests:
      it levels off: abs(last(diff(log(exact_rel_error)) / diff(log(eps)))) < 0.05
      ZVA is below it: column("exact_rel_error", table="limit", method="zva") < exact_rel_error
  - name: variance reduction for BFB
    slide: Conclusions
    statement: Knowing P(Δ) lowers the variance of BFB, and knowing Q(Δ) as well lowers it further.
    table: limit
    where: {method: bfb+}
    tests:
      BFB+ is below BFB: exact_rel_error < column("exact_rel_error", table="limit", method="bfb")
      BFB++ is below BFB+: column("exact_rel_error", table="limit", method="bfb++") < exact_rel_error
  - name: variance reduction for ZVA
    slide: Conclusions
    statement: >
      Given enough non-dominant runs, ZVA++ has less variance than ZVA. ZVA+ has more, as the printed tables also show.
    table: limit
    where: {method: zva}
    tests:
      ZVA++ is below ZVA: column("exact_rel_error", table="limit", method="zva++") < exact_rel_error
      ZVA+ is above ZVA: column("exact_rel_error", table="limit", method="zva+") > exact_rel_error
