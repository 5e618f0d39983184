format: 1
title: A tail with two sides
source: glynn
slide: Untitled, on P(Sₙ < na or Sₙ > nb)
caption: >
  P(Sₙ < na or Sₙ > nb) for normal steps. Left and middle: the exact relative variance of the twist to the likelier side
  is far above that of crude Monte Carlo, while its sample variance is small. Right: its estimate is that of the upper
  tail alone, with an interval that misses the truth. The mixture of twists has neither fault.
assumptions:
  - >
    The slides print no numbers, so a, b and n are ours. The twist is worse than crude Monte Carlo only if the other side
    is not much further off. We take |a| just above b, where the lower tail is a visible share of the answer.
  - >
    The slides do not give the efficient algorithm. Ours mixes the two sides' recomputed twists at each step, in
    proportion to their large-deviations approximations, and replaces the last step by its exact probability.
claims:
  - name: variance inflation
    statement: The twist to the likelier side has more variance than crude Monte Carlo (shown is the last ratio).
    where: {method: fixed_twist}
    ours: last(exact_rel_variance / (1 / exact - 1))
    tests:
      at every n: exact_rel_variance > 1 / exact - 1
      by a factor that grows: diff(log(exact_rel_variance * exact)) > 0
  - name: the sample hides it
    source: zerovar
    statement: >
      The sample shows the upper tail alone, and nothing of the inflation (shown is the largest ratio of the sample
      variance to the exact one).
    where: {method: fixed_twist}
    ours: max((std_dev / exact)**2 / exact_rel_variance)
    tests:
      the sample variance is under a millionth of the exact one: (std_dev / exact)**2 < 1e-6 * exact_rel_variance
      it is that of the upper tail: >
        agree((std_dev / upper_exact)**2, upper_rel_variance, variance_error(upper_rel_variance, kurtosis, runs))
      so is the estimate: agree(estimate, upper_exact, std_error)
      at the first n the interval misses the truth: below(first(estimate), first(exact), first(std_error))
      the sample's own diagnostics do not warn of it: contains(warnings, "few runs") == False
      the bound on the other side does: contains(warnings, "unseen side")
  - name: strong efficiency
    slide: Return to Two-sided Exit Probability
    statement: A state-dependent mixture of twists keeps the relative variance bounded (shown is its last value).
    where: {method: adaptive_twist}
    ours: last(exact_rel_variance)
    tests:
      its rises shrink, as a convergent series does: diff(log(diff(exact_rel_variance) / diff(log(n)))) < 0
      its exponent ends near 0: last(diff(log(1 + exact_rel_variance)) / diff(log(n))) < 0.1
  - name: simulated second moments
    source: zerovar
    statement: The mixture's sample second moments match the exact ones that its claim rests on.
    where: {method: adaptive_twist}
    tests:
      ours against exact: >
        agree((std_dev**2 + estimate**2) / exact**2, 1 + exact_rel_variance,
              sqrt(max(exact_rel_fourth - (1 + exact_rel_variance)**2, kurtosis * (std_dev / exact)**4) / runs))
