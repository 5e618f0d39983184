format: 1
title: Markov chain importance sampling on the dodecahedron
source: lecuyer
slide: Untitled, on MCIS for the dodecahedron
caption: >
  Independent repeats of MCIS with n = 100 and r = 1000, under three readings of what n counts. An estimate of half the
  truth has lost one of the two dominant cuts, and an estimate of 0 had no state in its pilot. The apparent gain compares
  sample variances per run, over the repeats that lost no cut.
assumptions:
  - >
    The slide with the figures defines neither n nor r. The one that introduces MCIS has n for the number of splitting
    runs, which is our first reading (`runs`). A kinder one is final states, from as many whole runs as it takes (`states`).
    A third, runs that reach the last level (`families`), has no support in the slides and shows what is enough.
  - r is read as the number of draws from one pilot's mixture, and not as that many independent pilots.
  - The look-ahead density is that of one Gibbs sweep at the last level, in the order of the links.
  - >
    The repeats use the slides' mixture alone. A pilot with no state counts as an estimate of 0. The main table uses the
    default estimator, whose pilot has about 1000 surviving runs and one defensive state.
  - >
    In the main table, `exact_std_dev` is a lower bound for the pilot that was drawn: the exact variance summed over 1000
    of the smallest cuts, some of them also with one more link down. It is so large below ε = 0.1 that the usual test says
    little there, so a claim also holds each estimate to its own standard error.
  - A repeat has lost a cut when its estimate is below three quarters of the exact value.
  - A factor of roughly 1000 is read as one whose nearest power of ten is 1000. The pilot's work is not counted.
findings:
  lost_cut:
    verdict: differs
    title: On the dodecahedron, MCIS with n = 100 often reports the printed error of under 1%, but its actual error is larger.
    reason: >
      Such a pilot descends from a handful of runs, and a sweep seldom leaves its cut. At small ε all states may sit on
      one of the two dominant cuts, and the estimate is then half the truth with almost no sample variance. At ε = 0.01
      the larger cuts are missed. So one replication can well show the printed figure, while its interval covers too
      seldom. With 100 runs that reach the last level, the error is under 1% from ε = 10⁻³ down. The slide does not
      define its n and r, or say whether its error is the reported or the actual one.
  many_cuts:
    verdict: differs
    title: On the dodecahedron at ε = 0.1, MCIS has neither the printed error of under 1% nor a gain near 1000 over splitting.
    reason: >
      Three tenths of the unreliability then lies on a great many larger cuts, of which a pilot of size 100 holds few,
      under any reading. The slides do not give their look-ahead density in enough detail to tell whether theirs differs.
  smaller_gain:
    verdict: differs
    title: With n = 100 runs and ε from 10⁻² to 10⁻⁴, MCIS gains a factor nearer 100 than 1000 over splitting.
    reason: >
      The few surviving runs share the mixture unevenly between the two dominant cuts. Our splitting also has less
      variance than the slides print (see `dodecahedron_gs`), which lowers the gain. The slides do not say at which ε they
      took the factor.
  hidden_variance:
    verdict: differs
    title: At small ε, the gain of MCIS over splitting is in the sample variance only.
    reason: >
      Some cuts of four links are drawn so rarely, and weigh so much, that the exact variance of a run is far above
      that of splitting. All cuts but the two dominant ones hold a share of about 3ε of the unreliability,
      so a sample that never meets them is low by only that much. The slides do not say which variance they mean.
claims:
  - name: relative error from ε = 0.01 down
    value: "0.01"
    statement: The relative error is under 1% (shown is the root mean square error over all repeats).
    table: summary
    where: {reading: [runs, states], eps: [1e-2, 1e-3, 1e-4, 1e-6, 1e-12]}
    for_each: [reading]
    ours: sqrt(mean(mean_square))
    cases:
      - finding: lost_cut
        replaces: [ours against printed]
        tests:
          one replication often reports less: >
            below(0.1, sum(reporting_under_one_percent) / sum(repeats), 0.5 / sqrt(sum(repeats)))
          the actual error is more, even with each error capped at 5%: >
            below(nominal(printed)**2, mean(capped_square), sqrt(sum(capped_square_error**2)) / count(eps))
  - name: relative error at ε = 0.1
    value: "0.01"
    statement: The relative error is under 1% (shown is the median of the reported ones).
    table: summary
    where: {eps: 1e-1}
    for_each: [reading]
    ours: median_reported_error
    cases:
      - finding: many_cuts
        replaces: [ours against printed]
        tests:
          most replications report more: median_reported_error > nominal(printed)
          the larger cuts hold three tenths: >
            agree(1 - (2 * eps**3 - eps**6) / column("exact", method="mcis", eps=eps), between(0.25, 0.35))
  - name: relative error with 100 surviving runs
    source: zerovar
    statement: The relative error is under 1% (shown is the root mean square error over the repeats).
    table: summary
    where: {reading: families, eps: [1e-3, 1e-4, 1e-6, 1e-12]}
    for_each: [eps]
    ours: sqrt(mean_square)
    tests:
      the mean square error allows it: at_most(mean_square, 0.01**2, mean_square_error)
      most replications report less: median_reported_error < 0.01
      most are that close: median_error < 0.01
  - name: coverage
    statement: An error under 1% is to be believed only if the 95% interval covers the exact value (shown is how often it does).
    table: summary
    where: {reading: [runs, states], eps: [1e-2, 1e-3, 1e-4, 1e-6, 1e-12]}
    for_each: [reading]
    ours: sum(covered) / sum(repeats)
    cases:
      - finding: lost_cut
        tests:
          it covers too seldom: below(sum(covered) / sum(repeats), 0.95, sqrt(0.95 * 0.05 / sum(repeats)))
  - name: a lost cut at ε = 1e-12
    statement: The estimate is near the exact value (shown is the share of repeats that lose a cut).
    table: summary
    where: {reading: [runs, states], eps: 1e-12}
    for_each: [reading]
    ours: lost / repeats
    cases:
      - finding: lost_cut
        tests:
          more are a quarter short than Chebyshev allows for an error of 1%: >
            rejected(binomial(lost, repeats, (0.01 / 0.25)**2))
          some are: lost > 0
          their estimate is half the truth: abs(median_lost_ratio - 0.5) < 1e-6
  - name: coverage with 100 surviving runs
    source: zerovar
    statement: Where two cuts hold nearly all of the unreliability, the 95% interval covers as often as it should.
    table: summary
    where: {reading: families, eps: [1e-6, 1e-12]}
    ours: sum(covered) / sum(repeats)
    tests:
      the count is binomial: binomial(sum(covered), sum(repeats), 0.95)
  - name: the warning of a thin pilot
    source: zerovar
    statement: Every repeat that loses a cut warns of a thin pilot (shown is their number).
    table: summary
    ours: sum(lost)
    tests:
      none is silent: sum(lost_unwarned) == 0
      an ample pilot seldom warns: >
        column("thin", table="summary", reading="families", eps=1e-12)
        < column("repeats", table="summary", reading="families", eps=1e-12) / 2
  - name: gain over splitting with 100 states, from ε = 0.01 down
    value: "1000"
    statement: &roughly >
      In the repeats that lose no cut, the sample variance is roughly 1000 times smaller than splitting's (shown is the
      geometric mean over ε).
    table: summary
    where: {reading: states, eps: [1e-2, 1e-3, 1e-4, 1e-6, 1e-12]}
    ours: exp(mean(log(variance_ratio)))
    tests: &nearest_power
      ours against printed: >
        agree(mean(log(variance_ratio)), log(nominal(printed)) + log(10) * between(-0.5, 0.5),
              sqrt(sum(log_variance_ratio_error**2)) / count(eps))
  - name: gain over splitting with 100 runs, from ε = 1e-6 down
    value: "1000"
    statement: *roughly
    table: summary
    where: {reading: runs, eps: [1e-6, 1e-12]}
    ours: exp(mean(log(variance_ratio)))
    tests: *nearest_power
  - name: gain over splitting with 100 runs, from ε = 0.01 to 1e-4
    value: "1000"
    statement: *roughly
    table: summary
    where: {reading: runs, eps: [1e-2, 1e-3, 1e-4]}
    ours: exp(mean(log(variance_ratio)))
    cases:
      - finding: smaller_gain
        replaces: [ours against printed]
        tests:
          it is smaller: >
            below(mean(log(variance_ratio)), log(nominal(printed)), sqrt(sum(log_variance_ratio_error**2)) / count(eps))
          its nearest power of ten is 100: >
            agree(mean(log(variance_ratio)), log(10) * between(1.5, 2.5),
                  sqrt(sum(log_variance_ratio_error**2)) / count(eps))
  - name: gain over splitting at ε = 0.1
    value: "1000"
    statement: The sample variance is roughly 1000 times smaller than splitting's.
    table: summary
    where: {reading: [runs, states], eps: 1e-1}
    for_each: [reading]
    ours: variance_ratio
    cases:
      - finding: many_cuts
        replaces: [ours against printed]
        tests:
          the median gain is below 100: variance_ratio < nominal(printed) / 10
  - name: gain in exact variance
    statement: The variance is smaller than splitting's (shown is a lower bound on the exact ratio of MCIS to splitting).
    where: {method: mcis, eps: [1e-6, 1e-12]}
    for_each: [eps]
    ours: (exact_std_dev / column("std_dev", method="splitting", eps=eps))**2
    cases:
      - finding: hidden_variance
        tests:
          it is far larger: exact_std_dev > 10 * column("std_dev", method="splitting", eps=eps)
          the larger cuts hold about 3ε: agree((1 - (2 * eps**3 - eps**6) / exact) / eps, between(2.5, 3.5))
  - name: a large pilot finds both dominant cuts
    source: zerovar
    statement: >
      By its own standard error, the estimate lies between the probability of the two dominant cuts and the exact value
      (shown is its ratio to the latter).
    where: {method: mcis}
    for_each: [eps]
    ours: estimate / exact
    error: std_error / exact
    tests:
      # An outcome that all runs missed can still have probability 3 / runs.
      it is in between: agree(estimate, between(2 * eps**3 - eps**6, exact), max(std_error, 3 * exact / runs))
