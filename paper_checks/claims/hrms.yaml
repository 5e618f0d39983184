format: 1
title: Balanced failure biasing and zero-variance approximation on a highly reliable system
source: tuffin
slide: "HRMS: numerical illustrations"
caption: >
  Top: the printed estimates and ours, as ratios to the exact μ₀. A printed interval comes from the printed variance and
  the rounding. Bottom: the relative error of one run. Grey ticks are repeats of the whole sample, made where a sample
  variance is far from normal. With 12 components and ε = 0.1 both estimators have infinite variance.
assumptions:
  - Rates are per component, and all failed components are under repair at the same time.
  - >
    BFB gives the failures probability 0.5, evenly, and keeps the repairs in their original proportions. The slides give
    only a range for this bias, from 0.5 to 0.9, and its lower end matches the printed variances.
  - ZVA's v is the sum, over types, of the probability of the path on which only that type fails. It is 0 at all-up.
  - >
    The slide gives no sample size, and we use 2²⁰. The last row supports that: a sample's variance is at most n times
    its squared mean, with equality when one run carries the sum, and the bracketed figures give n ≈ 10⁶.
  - >
    Where the exact kurtosis puts a sample variance's relative error above 10%, a figure is compared with repeats at
    2²⁰ runs, by Student's prediction interval for its logarithm. That tests the order of magnitude where the repeats
    spread widely, and little more.
  - >
    No sample can show a variance that is infinite, or that comes from runs too rare to be seen. For those cells, "ours
    against exact" tests only that our estimate carries the matching warning.
printed:
  main:
    runs: 1048576
    keys: [components, eps]
    columns: [mu0, bfb, zva, bfb_variance, zva_variance]
    rows:
      - [3, 0.001, 2.6e-3, 2.7e-3, 2.6e-3, 6.2e-5, 2.2e-8]
      - [6, 0.01, 1.8e-7, 1.9e-7, 1.8e-7, 6.3e-11, 2.0e-14]
      - [6, 0.001, 1.7e-11, 1.8e-11, 1.7e-11, 8.8e-19, 1.2e-23]
      - [12, 0.1, 6.0e-8, 4.8e-8, 6.0e-8, 8.1e-10, 1.6e-10]
      - [12, 0.001, 3.9e-28, 1.8e-40, 3.9e-28, 3.2e-74, 1.4e-55]
findings:
  infinite_variance:
    verdict: erratum
    title: In Tuffin's HRMS table, the exact μ₀ for 12 components and ε = 0.1 is 2.3 times the printed one.
    reason: >
      The exact μ₀ of the model as stated is 1.387e-7, not 6.0e-8. Failures are not rare at this ε, so much of the
      probability lies on long paths that both estimators hardly ever take, and both have infinite variance. A sample of
      2²⁰ runs then usually falls well short of the truth, with a finite variance that means nothing. Our repeats give
      figures like the printed ones, and the printed μ₀ equals the printed ZVA estimate. The result `hrms_improved`
      gets this row right by simulation.
  bfb_first_row:
    verdict: differs
    title: In Tuffin's HRMS table, the first BFB estimate is over 6 standard errors too high, if it had 2²⁰ runs.
    reason: >
      The printed variance matches the exact one, so the estimator is the same as ours. At 2²⁰ runs it gives 2.6e-3, and
      not 2.7e-3. A sample of 2¹⁶ runs could give the printed figure, and so could a slip in the last digit. The last
      row points to about 2²⁰ runs, but the slide does not say that all cells have the same size.
  zva_variances:
    verdict: differs
    title: In Tuffin's HRMS table, ZVA's exact variances for 6 components are 1.8 and 1.6 times the printed ones.
    reason: >
      ZVA has an infinite fourth moment here, so a sample variance is skewed and is usually a little below the true one.
      That accounts for the last row, but not for these two: the printed figures lie below every one of our repeats. The
      slide describes v in one line, and a slightly different v or a smaller sample could explain the gap. The gain over
      BFB is of the printed order either way.
claims:
  - name: μ₀
    printed: mu0
    where: {method: zva}
    exact: exact
    cases:
      - where: &row4 {components: 12, eps: 0.1}
        finding: infinite_variance
        replaces: [printed against exact]
        tests:
          the exact value is over twice the printed one: below(2 * printed, exact)
          it is 1.387e-7: agree(exact, between(1.3865e-7, 1.3875e-7))
          which is 2.3 times as much: agree(exact / nominal(printed), between(2.25, 2.35))
          both estimators have infinite variance: isinf(column("exact_variance", components=12, eps=0.1))
          it is the printed ZVA estimate: nominal(printed) == nominal(slide.zva)
          our repeats of ZVA give such a figure: &estimate_repeats >
            predicted(printed, column("estimate", table="repeats", method=method, components=components, eps=eps))
  - name: BFB estimate
    printed: bfb
    where: {method: bfb}
    ours: estimate
    printed_error: sqrt(slide.bfb_variance / 2**20)
    cases:
      - where: {components: 3}
        finding: bfb_first_row
        replaces: &both [ours against printed, printed against exact]
        tests:
          it is too high for 2²⁰ runs: below(exact, printed, exact_std_dev / sqrt(2**20))
          by over 6 standard errors, however it was rounded: below(exact + 6 * exact_std_dev / sqrt(2**20), printed)
          the exact value is 2.6e-3: agree(exact, between(2.55e-3, 2.65e-3))
          it is within the 95% range for 2¹⁶ runs: at_most(printed, exact + 1.96 * exact_std_dev / sqrt(2**16))
      - where: *row4
        finding: infinite_variance
        replaces: *both
        tests:
          its own 95% interval ends below the exact value: below(printed + 1.96 * sqrt(slide.bfb_variance / 2**20), exact)
          our repeats give such a figure: *estimate_repeats
      - where: &row5 {components: 12, eps: 0.001}
        replaces: *both
        tests:
          the slide brackets it as a failure, and it is one: below(printed, exact / 1000)
          the exact standard error of 2²⁰ runs exceeds μ₀: exact_std_dev / sqrt(2**20) > exact
          our repeats give such a figure: *estimate_repeats
  - name: ZVA estimate
    printed: zva
    where: {method: zva}
    ours: estimate
    printed_error: sqrt(slide.zva_variance / 2**20)
    cases:
      - where: *row4
        finding: infinite_variance
        replaces: *both
        tests:
          its own 95% interval ends below the exact value: below(printed + 1.96 * sqrt(slide.zva_variance / 2**20), exact)
          our repeats give such a figure: *estimate_repeats
  - name: BFB variance
    printed: bfb_variance
    where: {method: bfb, components: [3, 6]}
    ours: variance
    exact: exact_variance
    error: &variance_error >
      max(variance_error(variance, kurtosis, runs), variance_error(exact_variance, exact_kurtosis, runs))
    printed_error: &printed_variance_error variance_error(exact_variance, exact_kurtosis, 2**20)
    tests: &near_normal
      a sample variance is good to 10% here: variance_error(1, exact_kurtosis, 2**20) < 0.1
  - name: ZVA variance
    printed: zva_variance
    where: {method: zva, components: 3}
    ours: variance
    exact: exact_variance
    error: *variance_error
    printed_error: *printed_variance_error
    tests: *near_normal
  - name: BFB variance
    printed: bfb_variance
    where: {method: bfb, components: 12}
    ours: variance
    exact: exact_variance
    cases:
      - where: *row4
        tests: &warned
          ours against exact: contains(warnings, "infinite variance") == isinf(exact_variance)
      - &infinite
        where: *row4
        finding: infinite_variance
        replaces: *both
        tests:
          the exact variance is infinite: isinf(exact_variance)
          our repeats give such a figure: &variance_repeats >
            predicted(printed, column("variance", table="repeats", method=method, components=components, eps=eps))
      - where: *row5
        replaces: *both
        tests:
          ours against exact: contains(warnings, "few runs") == (exact_kurtosis > runs)
          the slide brackets it as a failure, and it is one: below(printed, exact_variance / 1000)
          one run out of 2²⁰ carries the printed sum: agree(printed, 2**20 * slide.bfb**2)
          our repeats give such a figure: *variance_repeats
  - name: ZVA variance
    printed: zva_variance
    where: {method: zva, components: [6, 12]}
    ours: variance
    exact: exact_variance
    tests:
      ours against exact: >
        predicted(exact_variance, column("variance", table="repeats", method=method, components=components, eps=eps))
    cases:
      - where: {components: 6}
        finding: zva_variances
        replaces: *both
        tests:
          the exact variance is over 1.5 times the printed one: below(1.5 * printed, exact_variance)
          but under twice: below(exact_variance, 2 * printed)
          the fourth moment is infinite: isinf(exact_kurtosis)
          it is below all our repeats: >
            below(printed, min(column("variance", table="repeats", method=method, components=components, eps=eps)))
      - where: {components: 6, eps: 0.01}
        tests:
          the ratio is 1.8: agree(exact_variance / nominal(printed), between(1.75, 1.85))
      - where: {components: 6, eps: 0.001}
        tests:
          the ratio is 1.6: agree(exact_variance / nominal(printed), between(1.55, 1.65))
      - where: *row4
        tests: *warned
      - *infinite
      - where: *row5
        replaces: *both
        tests:
          the fourth moment is infinite: isinf(exact_kurtosis)
          our repeats give such a figure: *variance_repeats
  - name: gain over BFB
    slide: HRMS, Zero-variance IS
    statement: ZVA's variance is several orders of magnitude below BFB's (shown is the exact ratio, where both are finite).
    where: {method: zva, eps: [0.01, 0.001]}
    for_each: [components, eps]
    ours: column("exact_variance", method="bfb", components=components, eps=eps) / exact_variance
    tests:
      by 3 orders or more: column("exact_variance", method="bfb", components=components, eps=eps) > 1000 * exact_variance
