format: 1
title: Zero variance and its approximations on a birth–death chain
source: lecuyer
slide: "Example 2 with p_y = p for 1 ≤ y ≤ B − 1"
caption: >
  Left and middle: the relative error of one run under two approximations of μ, with ρ = p / (1 − p). Lines are exact and
  points are simulated. With μ itself it is 0. Right: a cycle leaves the likelihood ratio unchanged under μ, and under
  the power of ρ everywhere but next to 0.
assumptions:
  - The slides print no numbers for this chain, so the values of p and B are ours.
  - Both approximations are 0 at state 0 and 1 at B.
  - A statement about every moment k is tested for k = 2, 4 and 6, which bound the odd absolute moments below them.
claims:
  - name: closed form
    statement: μ(y) = (1 − ρ⁻ʸ) / (1 − ρ⁻ᴮ).
    table: measure
    where: {method: exact_mu}
    tests:
      the solver gives it: agree(mu, (1 - (p / (1 - p))**-state) / (1 - (p / (1 - p))**-barrier))
  - name: zero variance
    slide: "Example 2: A birth-and-death process"
    statement: With the exact μ every run returns μ(1) (shown is the largest relative error of one run).
    where: {method: exact_mu}
    ours: max(std_dev / estimate)
    tests:
      the runs differ only by rounding: std_dev / estimate < 1e-12
      the exact variance is 0 but for rounding: exact_rel_error < 1e-12
      their value is the closed form: agree(estimate, (1 - (1 - p) / p) / (1 - ((1 - p) / p)**barrier))
  - name: zero-variance probabilities
    statement: The step up has probability p (1 − ρ⁻ʸ⁻¹) / (1 − ρ⁻ʸ), whatever B is, so no run returns to 0.
    table: measure
    where: {method: exact_mu}
    tests:
      at every barrier: agree(up, p * (1 - (p / (1 - p))**(-state - 1)) / (1 - (p / (1 - p))**-state))
      state 1 always steps up: column("up", table="measure", method="exact_mu", state=1) == 1
  - name: cycles cancel
    statement: Under the zero-variance measure a cycle does not change the likelihood ratio.
    table: measure
    where: {method: exact_mu}
    tests:
      each cycle's ratio is 1: agree(cycle_ratio, 1)
      with the power of p it is not: abs(column("cycle_ratio", table="measure", method="p_power") - 1) > 1e-6
  - name: the power of ρ swaps the probabilities
    slide: Untitled, begins “Case where p_y = p”
    statement: With v = ρ^(B−y), a step up has probability 1 − p, except from state 1.
    table: measure
    where: {method: rho_power, state: [2, 3, 4, 5, 6, 7, 8, 9]}
    tests:
      in every such state: agree(up, 1 - p)
  - name: the power of p is the leading term
    source: tuffin
    slide: "Illustration of heuristics: birth-death process"
    statement: μ(1) / p^(B−1) tends to 1 as p → 0 (shown is its last value).
    where: {method: exact_mu, barrier: 10}
    ours: last(exact / p**(barrier - 1))
    tests:
      the gap ends closing like p: abs(last(diff(log(abs(exact / p**(barrier - 1) - 1))) / diff(log(p))) - 1) < 0.05
  - name: so is the power of ρ
    statement: μ(1) / ρ^(B−1) tends to 1 as p → 0 (shown is its last value).
    where: {method: exact_mu, barrier: 10}
    ours: last(exact / (p / (1 - p))**(barrier - 1))
    tests:
      the gap ends closing like p: >
        abs(last(diff(log(abs(exact / (p / (1 - p))**(barrier - 1) - 1))) / diff(log(p))) - 1) < 0.05
  - name: vanishing relative error with the power of p
    source: tuffin
    slide: "Illustration of heuristics: birth-death process"
    statement: With v = p^(B−y) the relative error tends to 0 with p (shown is its exponent).
    where: {method: p_power, barrier: 10}
    ours: last(diff(log(exact_rel_error)) / diff(log(p)))
    tests:
      it falls at least as fast as p at every step: &falls diff(log(exact_rel_error)) / diff(log(p)) > 1
  - name: vanishing relative moments with the power of ρ
    statement: With v = ρ^(B−y) every centred relative moment tends to 0 with p (shown is the relative error's exponent).
    where: {method: rho_power, barrier: 10}
    ours: last(diff(log(exact_rel_error)) / diff(log(p)))
    tests:
      the relative error falls at least as fast as p: *falls
      so does the 4th moment: diff(log(exact_centred_4)) / diff(log(p)) > 1
      so does the 6th: diff(log(exact_centred_6)) / diff(log(p)) > 1
  - name: only bounded moments as B grows
    statement: With v = ρ^(B−y) and p fixed, the relative moments stay bounded but do not vanish (shown is the relative error).
    where: {method: rho_power, p: 0.1, barrier: [20, 40, 80, 160]}
    ours: last(exact_rel_error)
    tests:
      the relative error has stopped moving: agree(exact_rel_error, last(exact_rel_error))
      so has the 4th moment: agree(exact_centred_4, last(exact_centred_4))
      so has the 6th: agree(exact_centred_6, last(exact_centred_6))
      they are finite: isfinite(exact_centred_6)
      the limit is far above rounding: exact_rel_error > 1e-6
  - name: the power of p is not enough as B grows
    source: zerovar
    statement: With v = p^(B−y) and p fixed, the relative error grows with B.
    where: {method: p_power, p: 0.1}
    ours: last(exact_rel_error)
    tests:
      at least like √B: diff(log(exact_rel_error)) / diff(log(barrier)) > 0.5
  - name: simulated variances
    source: zerovar
    statement: The sample variances match the exact ones that the claims above rest on.
    where: {method: [p_power, rho_power]}
    for_each: [method]
    tests:
      ours against exact: >
        agree((std_dev / exact)**2, exact_rel_error**2,
              max(variance_error((std_dev / exact)**2, kurtosis, runs),
                  variance_error(exact_rel_error**2, exact_kurtosis, runs)))
