format: 1
title: Generalized splitting on the dodecahedron
source: lecuyer
slide: Untitled, begins “GS for the dodecahedron”
caption: >
  Left: the printed estimates and ours, as ratios to the exact unreliability u. Right: the relative error of one run,
  which is √n times that of the mean. The lines are its values for m = ⌈log₂(1/u)⌉ levels if the two offspring of a
  state reach the next level independently, and if they share one fate.
assumptions:
  - A sweep takes the links in the order of `config/models/dodecahedron.csv`.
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
      - [1e-1, 1000000, 9, 0.002877, 0.0040, 93]
      - [1e-2, 1000000, 19, 2.054e-6, 0.0062, 167]
      - [1e-3, 1000000, 29, 2.022e-9, 0.0077, 224]
      - [1e-4, 1000000, 39, 2.01e-12, 0.0089, 278]
      - [1e-5, 1000000, 49, 1.987e-15, 0.0099, 334]
      - [1e-6, 1000000, 59, 1.969e-18, 0.0112, 376]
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
    ours: sqrt(rel_variance / 1000000)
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
                        sqrt(mean(printed_column("rel_error")**2) * (1 + slide.runs / 30000) / 6)))
          by a factor of 2, to one digit: >
            agree(mean(log(slide.runs * printed_column("rel_error")**2 / printed_column("levels")))
                  - mean(log(column("rel_variance") / column("rel_variance_independent"))),
                  log(between(1.5, 2.5)),
                  hypot(sqrt(sum(column("rel_error")**2)) / count(column("eps")),
                        sqrt(mean(printed_column("rel_error")**2) * (1 + slide.runs / 30000) / 6)))
  - name: run time
    printed: seconds
    ours: seconds_with_pilot
    reported: true
  - name: no bounded relative error
    statement: The relative error of one run grows as u falls (shown is the exponent of its square in log(1/u)).
    ours: slope(log(-log(exact)), log(rel_variance))
    error: slope_error(log(-log(exact)), rel_error * sqrt(1 + runs / (3 * pilot_runs)))
    tests:
      it grows: >
        below(0, slope(log(-log(exact)), log(rel_variance)),
              slope_error(log(-log(exact)), rel_error * sqrt(1 + runs / (3 * pilot_runs))))
  - name: unbounded work
    slide: Conclusion
    statement: The sweeps of one run grow in number as u falls (shown is their exponent in log(1/u)).
    ours: slope(log(-log(exact)), log(sweeps))
    # The number of states at a level varies less than that at the last one, so the estimate's error bounds theirs.
    error: slope_error(log(-log(exact)), rel_error * sqrt(1 + runs / (3 * pilot_runs)))
    tests:
      they grow: >
        below(0, slope(log(-log(exact)), log(sweeps)),
              slope_error(log(-log(exact)), rel_error * sqrt(1 + runs / (3 * pilot_runs))))
