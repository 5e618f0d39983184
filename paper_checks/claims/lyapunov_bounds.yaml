format: 1
title: Bounds from Lyapunov functions
source: lecuyer
slide: "Proposition: Bounds via Lyapunov inequalities"
caption: >
  The upper bound on E[Xᵏ] over the k-th power of the lower bound on μ, less 1, beside the exact value, on the birth–death
  chain. Neither bound uses the chain's solution.
assumptions:
  - The sources print no example, so the functions are ours. With v = p^(B−y), h is a power θ^(B−y) and g₁ is v. With
    v = ρ^(B−y), h is 1 and g₁ is v − v(0). In both, g₂ = y / (1 − 2p).
  - v is 1 on the target, so κ₁ = 1. The expectation in L'Ecuyer's inequality is under the sampling measure.
  - The right-hand side of the first inequality of Theorem 1 is read as g₁(x) − P(X₁ ∈ A), as in its proof.
  - Part (i) of the corollary has no example of its own, since both families meet the stronger part (ii).
claims:
  - name: upper bound on the k-th moment
    statement: E[Xᵏ] ≤ vᵏ h / (κ₁ᵏ κ₂) (shown is the largest ratio of moment to bound).
    table: bounds
    for_each: [method, k]
    ours: max(moment / upper)
    tests:
      the exact moment lies below it: moment < upper
  - name: second-moment bound
    source: glynn
    slide: Details on Theoretical Analysis
    statement: E[X²] ≤ v² h / ε (shown is the largest ratio of moment to bound).
    for_each: [method]
    ours: max((exact**2 + exact_std_dev**2) / second_moment_bound)
    tests:
      the exact moment lies below it: exact**2 + exact_std_dev**2 < second_moment_bound
  - name: lower bound
    source: zhang
    slide: 4 A Lower Bound for P(A)
    statement: Theorem 1, that μ ≥ g₁ (shown is the least ratio of bound to μ).
    for_each: [method]
    ours: min(lower / exact)
    tests:
      the exact value lies above it: at_most(lower, exact)
      it is not trivial: lower > 0
  - name: the bounds give VRCM
    slide: Corollary
    statement: With v = p^(B−y), the bound on E[Xᵏ] / μᵏ tends to 1 as p → 0 (shown is its last value).
    table: bounds
    where: {method: p_power}
    for_each: [k]
    ours: last(upper / lower**k)
    tests:
      its excess over 1 falls at least as fast as p: diff(log(upper / lower**k - 1)) / diff(log(p)) > 1
  - name: the bounds give BRM
    slide: Corollary
    statement: With v = ρ^(B−y), the bound on E[Xᵏ] / μᵏ does not grow with B (shown is its value).
    table: bounds
    where: {method: rho_power}
    for_each: [k]
    ours: last(upper / lower**k)
    tests:
      it is (1 − ρ)⁻ᵏ at every barrier: agree(upper / lower**k, (1 - p / (1 - p))**-k)
  - name: a wrong h is refused
    source: zerovar
    statement: A constant h does not serve v = p^(B−y).
    table: refusals
    where: {case: [moment, second_moment]}
    for_each: [case]
    tests:
      the check names the inequality: contains(message, "Lyapunov inequality")
      unchecked, its bound would be false: asserted < exact
  - name: a wrong g₁ or g₂ is refused
    source: zerovar
    statement: ρ^(B−y) is too large for g₁. In a trap, g₁ = 1 meets the first inequality, and no g₂ meets the second.
    table: refusals
    where: {case: [g1, g2]}
    for_each: [case]
    tests:
      the check names the inequality: contains(message, "Lyapunov inequality")
      unchecked, its bound would be false: asserted > exact
