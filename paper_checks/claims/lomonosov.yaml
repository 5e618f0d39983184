format: 1
title: Lomonosov's conditional Monte Carlo against splitting
source: lecuyer
slide: Untitled, begins “GS for the three dodecahedrons in parallel”
caption: >
  Left: the relative variance of one run on the dodecahedron. Middle and right: the turnip's variance × work over
  splitting's, with 95% intervals, as the network grows. Above 1, splitting is the better method. Work is counted in
  links drawn.
assumptions:
  - The slide only names the method. Ours are permutation Monte Carlo and the turnip, which also merges connected nodes.
  - >
    Work is the number of links drawn. The turnip draws each once in a run. Splitting, as printed, draws each at the start
    and in every sweep. Sorting, tests of connection and the pilot are not counted.
  - >
    On large networks a sample of the turnip misses the orders that carry its variance. Its value W is the probability of
    failure given the order, so E[W²] = u E[W | failure], and that mean is taken over splitting's final states.
  - "`parallel` of size 1 is the dodecahedron. A lattice's size is its side."
findings:
  lattices:
    verdict: differs
    title: Generalized splitting overtakes Lomonosov's turnip as a network's smallest cuts grow, and not with size alone.
    reason: >
      The turnip's relative variance is about the inverse of the chance that its last two components are parted by a
      smallest cut. Each dodecahedron put in parallel makes that chance far smaller, and splitting soon wins. A lattice
      keeps its cuts of two links, and the turnip's variance grows no faster than the side. Counted in links drawn, it stays
      ahead at ε = 10⁻⁶ up to the slides' 50 × 50. The slide names neither its networks nor its measure of work, and CPU time,
      which is reported beside this, depends on the two programs.
claims:
  - name: permutation Monte Carlo has bounded relative error
    statement: >
      The relative variance levels off (shown is its last value). In the limit only the orders count whose last three
      links are one of the two smallest cuts, which is 2 in 30 · 29 · 28 / 6.
    where: {method: permutation}
    ours: last((exact_std_dev / exact)**2)
    tests:
      the exact second moment stops growing: abs(last(diff(log(exact_std_dev / exact)))) < 0.01
      it reaches that limit: abs(last((exact_std_dev / exact)**2) - (30 * 29 * 28 / 6 / 2 - 1)) < 0.01
  - name: the turnip has bounded relative error
    statement: The relative variance levels off, below that of permutation Monte Carlo (shown is its last value).
    table: efficiency
    where: {network: parallel, size: 1}
    ours: last(turnip_variance)
    error: last(turnip_variance_error)
    tests:
      it is below a bounded one: >
        below(turnip_variance, (column("exact_std_dev", method="permutation") / column("exact", method="permutation"))**2,
              turnip_variance_error)
      it is the same at the two smallest ε: agree(last(diff(turnip_variance)), 0, sqrt(2) * max(turnip_variance_error))
  - name: splitting does not
    statement: Splitting's relative variance grows as ε falls (shown is its exponent in log(1/ε)).
    table: efficiency
    where: {network: parallel, size: 1}
    ours: slope(log(-log(eps)), log(splitting_variance))
    error: slope_error(log(-log(eps)), splitting_log_error)
    tests:
      it grows: >
        below(0, slope(log(-log(eps)), log(splitting_variance)), slope_error(log(-log(eps)), splitting_log_error))
  - name: the turnip's variance, found in two ways
    source: zerovar
    statement: Where the turnip's own sample is large enough, its variance is the one found from splitting's final states.
    where: {method: turnip}
    for_each: [network]
    tests:
      they agree: >
        agree(rel_variance, turnip_variance,
              hypot(variance_error(max(rel_variance, turnip_variance), kurtosis, runs), turnip_variance_error))
  - name: splitting does better on large networks, dodecahedra in parallel
    statement: &overtakes >
      As the network grows, splitting comes to need less work than the turnip for the same error (shown is the turnip's
      variance × work over splitting's, on the largest network).
    table: efficiency
    where: {network: parallel, eps: [1e-2, 1e-6]}
    for_each: [eps]
    ours: last(advantage)
    error: last(advantage * advantage_log_error)
    tests:
      the turnip wins on the smallest: below(first(log(advantage)), 0, first(advantage_log_error))
      splitting wins on the largest: below(0, last(log(advantage)), last(advantage_log_error))
  - name: splitting does better on large networks, lattices
    statement: *overtakes
    table: efficiency
    where: {network: lattice}
    ours: last(advantage)
    error: last(advantage * advantage_log_error)
    cases:
      - finding: lattices
        tests:
          the turnip wins on every lattice: below(log(advantage), 0, advantage_log_error)
          its variance grows no faster than the side: >
            at_most(slope(log(size), log(turnip_variance)), 1,
                    slope_error(log(size), turnip_variance_error / turnip_variance))
  - name: splitting does better on the three dodecahedra
    statement: At ε = 0.01 it needs less work than the turnip. Its lead shrinks as ε falls, since its own error grows.
    table: efficiency
    where: {network: parallel, size: 3, eps: 1e-2}
    ours: advantage
    error: advantage * advantage_log_error
    tests:
      splitting wins: below(0, log(advantage), advantage_log_error)
      by less at ε = 1e-6: >
        below(log(column("advantage", table="efficiency", network=network, size=size, eps=1e-6)), log(advantage),
              hypot(advantage_log_error, column("advantage_log_error", table="efficiency", network=network, size=size, eps=1e-6)))
  - name: the same comparison in CPU time
    statement: The turnip's variance × CPU time over splitting's, with our two programs.
    where: {method: splitting, eps: 1e-6, size: [1, 3, 50]}
    for_each: [network, size]
    ours: seconds_advantage
    reported: true
