format: 1
title: Generalized splitting on the 50×50 lattice
source: lecuyer
slide: A lattice graph
caption: >
  Left: the printed estimates and ours, as ratios to the exact unreliability u. Right: the relative error of one run,
  which is √n times that of the mean. The lines are its values for m = ⌈log₂(1/u)⌉ levels if the two offspring of a
  state reach the next level independently, and if they share one fate.
assumptions:
  - The terminals are opposite corners, a sweep goes row by row, and the exact value is a certified bracket.
  - >
    The slides do not describe their pilot. Ours places each level so that about half the states reach it. In judging
    the printed m and RE, theirs is taken to have had 10⁴ runs.
  - >
    A pilot's own estimate û sets m = ⌈log₂(1/û)⌉. Ours accepts a level when its count of states is within a share
    4√(2/N) of the target, for N pilot runs, and the test of m allows that much.
  - >
    The logarithm of a sample's RE² has a standard error of about RE itself, as it does when the states of a surviving
    run are exponential in number. A pilot adds a third of its own RE² to that variance.
printed:
  main:
    keys: [eps]
    columns: [runs, levels, estimate, rel_error, seconds]
    rows:
      - [1e-2, 10000, 13, 2.148e-4, 0.0466, 19818]
      - [1e-3, 10000, 19, 2.085e-6, 0.0604, 19283]
      - [1e-4, 10000, 26, 2.179e-8, 0.0678, 18413]
      - [1e-5, 10000, 33, 2.156e-10, 0.0785, 17967]
      - [1e-6, 10000, 39, 1.932e-12, 0.0909, 17851]
findings:
  smaller_error:
    verdict: differs
    title: Generalized splitting, run as printed, has about half the variance that L'Ecuyer's three tables show.
    reason: >
      If the two offspring of a state reach the next level independently, each level adds 1 to n·RE², which makes about
      m. Our runs give that or a little more, since successive sweeps are not quite independent. The printed values are
      about 2m − 1, which is what two offspring with one shared fate would give. The slides say too little about their
      program to tell whether that is the cause. The printed estimates themselves agree with the exact values.
claims:
  - name: nodes
    value: "2500"
    ours: max(nodes)
  - name: links
    value: "4900"
    ours: max(links)
  - name: number of levels
    printed: levels
    ours: levels
    exact: ceil(-log2(exact))
    tests:
      ours against exact: >
        agree(-log2(exact),
              between(levels - 1 - log2(1 + 4 * sqrt(2 / pilot_runs)), levels - log2(1 - 4 * sqrt(2 / pilot_runs))),
              sqrt(max(rel_variance, levels) / pilot_runs) / log(2))
      ours against printed: >
        at_most(abs(levels - nominal(printed)), 1 - log2(1 - 4 * sqrt(2 / pilot_runs)),
                sqrt(max(rel_variance, levels) / pilot_runs + slide.runs * slide.rel_error**2 / 10000) / log(2))
      printed against exact: >
        agree(-log2(exact), between(nominal(printed) - 1, nominal(printed)),
              slide.rel_error * sqrt(slide.runs / 10000) / log(2))
  - name: estimate
    printed: estimate
    ours: estimate
    printed_error: slide.rel_error * slide.estimate
  - name: relative error
    printed: rel_error
    ours: sqrt(rel_variance / 10000)
    cases:
      - finding: smaller_error
        replaces: [ours against printed]
        tests:
          ours is no less than independent offspring give: >
            at_most(log(rel_variance_independent), log(rel_variance), rel_error)
          ours is nearer to independent offspring than to a shared fate: >
            at_most(log(rel_variance), log(rel_variance_independent * rel_variance_shared) / 2, rel_error)
          the printed one is too large for independent offspring: >
            below(log(slide.levels), log(slide.runs * printed**2), printed * sqrt(1 + slide.runs / 30000))
          the printed one fits a shared fate, whose last level adds 0 to 2: >
            agree(log(slide.runs * printed**2),
                  log(between(2 * nominal(slide.levels) - 3, 2 * nominal(slide.levels) - 1)),
                  printed * sqrt(1 + slide.runs / 30000))
          over the whole table, ours is the smaller: >
            below(mean(log(column("rel_variance") / column("rel_variance_independent"))),
                  mean(log(slide.runs * printed_column("rel_error")**2 / printed_column("levels"))),
                  hypot(sqrt(sum(column("rel_error")**2)) / count(column("eps")),
                        sqrt(mean(printed_column("rel_error")**2) * (1 + slide.runs / 30000) / 5)))
          by a factor of 2, to one digit: >
            agree(mean(log(slide.runs * printed_column("rel_error")**2 / printed_column("levels")))
                  - mean(log(column("rel_variance") / column("rel_variance_independent"))),
                  log(between(1.5, 2.5)),
                  hypot(sqrt(sum(column("rel_error")**2)) / count(column("eps")),
                        sqrt(mean(printed_column("rel_error")**2) * (1 + slide.runs / 30000) / 5)))
  - name: run time
    printed: seconds
    ours: seconds_with_pilot
    reported: true
