format: 1
title: Mincut-maxprob importance sampling on the dodecahedron
source: tuffin
slide: "Ex: dodecahedron topology, all links with unreliability ε"
caption: >
  Left: the printed estimates and ours, as ratios to the exact unreliability. Right: the relative error of one run. The
  line is the sampler's exact value, and a grey bar holds 95% of the values that a sample of 10⁴ runs gives.
assumptions:
  - >
    The approximation is Tuffin's, the single most probable mincut. L'Ecuyer's slides describe a sum over disjoint cuts, but
    print the same figures, less the intervals. The sample size is from his slides, and Tuffin's intervals imply it.
  - The slides fix only links 1 to 3 and 28 to 30. The order used is that of `config/models/dodecahedron.csv`.
  - >
    A sample standard deviation is far from normal here. A printed one must lie in the central 99.9% of the values that
    10⁴ runs give, found by repeats drawn from the exact law of one run.
printed:
  main:
    runs: 10000
    keys: [eps]
    columns: [estimate, ci_low, ci_high, std_dev, rel_error]
    rows:
      - [1e-1, 2.8960e-3, 2.8276e-3, 2.9645e-3, 3.49e-3, 1.2]
      - [1e-2, 2.0678e-6, 2.0611e-6, 2.0744e-6, 3.42e-7, 0.17]
      - [1e-3, 2.0076e-9, 2.0053e-9, 2.0099e-9, 1.14e-10, 0.057]
      - [1e-4, 2.0007e-12, 2.0000e-12, 2.0014e-12, 3.46e-14, 0.017]
claims:
  - name: estimate
    printed: estimate
    ours: estimate
    printed_error: slide.std_dev / sqrt(10000)
  - name: lower end of the interval
    printed: ci_low
    ours: ci_low
    tests:
      it is 1.96 printed standard errors below the estimate: >
        agree(printed, slide.estimate - 1.96 * slide.std_dev / sqrt(10000))
      ours against printed: &near_ours >
        agree(printed, between(ci_low, ci_high),
              hypot(max(std_error, exact_std_error), max(slide.std_dev, exact_std_dev) / sqrt(10000)))
      printed against exact: at_most(printed, exact, exact_std_dev / sqrt(10000))
  - name: upper end of the interval
    printed: ci_high
    ours: ci_high
    tests:
      it is 1.96 printed standard errors above the estimate: >
        agree(printed, slide.estimate + 1.96 * slide.std_dev / sqrt(10000))
      ours against printed: *near_ours
      printed against exact: at_most(exact, printed, exact_std_dev / sqrt(10000))
  - name: standard deviation
    printed: std_dev
    ours: std_dev
    exact: exact_std_dev
    tests:
      ours against exact: &ours_exact >
        agree(std_dev**2, exact_std_dev**2,
              max(variance_error(std_dev**2, kurtosis, runs), variance_error(exact_std_dev**2, exact_kurtosis, runs)))
      ours against printed: &ours_printed >
        agree(std_dev**2, slide.std_dev**2,
              hypot(max(variance_error(std_dev**2, kurtosis, runs),
                        variance_error(exact_std_dev**2, exact_kurtosis, runs)),
                    variance_error(exact_std_dev**2, exact_kurtosis, 10000)))
      printed against exact: &printed_exact agree(slide.std_dev, between(std_dev_q0005, std_dev_q9995))
  - name: relative error
    printed: rel_error
    ours: std_dev / estimate
    exact: exact_std_dev / exact
    tests:
      ours against exact: *ours_exact
      ours against printed: *ours_printed
      printed against exact: *printed_exact
      it is the printed standard deviation over the printed estimate: agree(printed, slide.std_dev / slide.estimate)
  - name: vanishing relative error
    slide: Approximation of the zero-variance estimator
    statement: The relative error of one run tends to 0 with ε (shown is its exponent).
    ours: last(diff(log(exact_std_dev / exact)) / diff(log(eps)))
    tests:
      it falls at every step: diff(exact_std_dev / exact) < 0
      at the end it falls like √ε, where a bounded one would level off: >
        abs(last(diff(log(exact_std_dev / exact)) / diff(log(eps))) - 0.5) < 0.05
