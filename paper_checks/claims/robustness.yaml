format: 1
title: Logarithmic efficiency, and bounded and vanishing relative moments
source: lecuyer
slide: "Generalization: BRM-k and LE-k"
caption: >
  Left and middle: exact relative moments of five families of samplers, with the strongest property found for each. Crude
  Monte Carlo leaves the top of both. Right: the exact distance between the law of the paths and the
  zero-variance law, which vanishes only for the two families with a vanishing moment.
assumptions:
  - The slides define the properties and print no numbers. Each family is one whose class is known from theory, and a
    limit is read from its three rarest members.
  - Crude Monte Carlo runs on a birth–death chain with p = 0.4 and a growing barrier.
  - The static twist samples trials of probability 0.2 with probability 1/2, for the event that most of them succeed. Its
    relative moments grow like powers of the number of trials.
  - The power of ρ runs on the birth–death chain, with p = 0.3 as B grows and with B = 5 as p falls.
  - The two paths have probabilities ε and ε², and the second is sampled with probability ε^(3/2). The k-th relative moment
    is then about 1 + ε^((3−k)/2).
claims:
  - name: crude runs for one failure at u = 1e-10
    slide: &static "Example: a static network reliability problem"
    value: "1e10"
    table: crude
    where: {u: 1e-10}
    ours: runs_per_hit
  - name: crude runs for an error of 10% at u = 1e-10
    slide: *static
    value: "1e12"
    table: crude
    where: {u: 1e-10}
    ours: (exact_rel_error / 0.1)**2
  - name: crude runs for one hit at μ = 1e-9
    source: tuffin
    slide: Inefficiency of crude Monte Carlo
    value: "1e9"
    table: crude
    where: {u: 1e-9}
    ours: runs_per_hit
  - name: absolute and relative error of crude Monte Carlo
    source: glynn
    slide: Conventional Sampling and Rare-event Simulation
    statement: As the event gets rarer, the absolute error tends to 0 and the relative error to ∞.
    table: crude
    tests:
      the first falls like √p: abs(diff(log(exact_std_dev)) / diff(log(u)) - 0.5) < 0.05
      the second grows like 1 / √p: abs(diff(log(exact_rel_error)) / diff(log(u)) + 0.5) < 0.05
  - name: crude runs for a given precision
    source: zhang
    slide: 1 Introduction
    statement: The runs that a given relative precision takes grow like 1 / P(A).
    table: crude
    tests:
      the relative variance times P(A) is 1 − P(A): agree(exact_rel_error**2 * u, 1 - u)
  - name: crude Monte Carlo has no property
    source: tuffin
    slide: Inefficiency of crude Monte Carlo
    statement: Its relative variance is (1 − μ) / μ, so it is not even LE-k.
    table: classes
    where: {method: crude}
    tests:
      it is classified so: le == False
      that is its variance: >
        agree(column("excess", table="moments", method="crude", k=2) + 1,
              1 / column("exact", table="moments", method="crude", k=2))
  - name: LE is weaker than BRE
    slide: Classical robustness properties in this context
    statement: The static twist is LE-k and not BRM-k, for each k.
    table: classes
    where: {method: static_twist}
    tests:
      LE-k: le == True
      not BRM-k: brm == False
  - name: BRE is weaker than VRE
    source: tuffin
    slide: Robustness properties
    statement: The power of ρ is BRM-k and not VRCM-k as B grows, for each k.
    table: classes
    where: {method: growing_barrier}
    tests:
      BRM-k: brm == True
      not VRCM-k: vrcm == False
  - name: VRCM does happen
    slide: Vanishing relative moments
    statement: The power of ρ is VRCM-k as p falls, for each k.
    table: classes
    where: {method: falling_p}
    tests:
      VRCM-k: vrcm == True
  - name: the order matters
    source: zerovar
    statement: The two paths are VRCM-2, only BRM-3, and not even LE-4.
    table: classes
    where: {method: fork, k: 3}
    tests:
      VRCM-2: column("vrcm", table="classes", method="fork", k=2) == True
      BRM-3: brm == True
      not VRCM-3: vrcm == False
      not LE-4: column("le", table="classes", method="fork", k=4) == False
  - name: the two paths' moments
    source: zerovar
    statement: Their k-th relative moment is about 1 + ε^((3−k)/2) (shown is the exponent).
    table: moments
    where: {method: fork}
    for_each: [k]
    ours: last(diff(log(excess)) / diff(log(exact)))
    tests:
      it is that: abs(last(diff(log(excess)) / diff(log(exact))) - (3 - first(k)) / 2) < 0.05
  - name: two definitions of VRCM
    slide: Vanishing relative moments
    statement: The centred relative moment tends to 0 just when E[Xᵏ] / μᵏ tends to 1.
    table: moments
    for_each: [method, k]
    tests:
      both fall a hundredfold over the family, or neither does: >
        (abs(last(centred) / first(centred)) < 0.01) == (last(excess) / first(excess) < 0.01)
  - name: VRCM implies convergence in total variation
    slide: &variation VRCM implies convergence to a zero-variance sampling measure
    statement: Under VRCM the law of the paths tends to the zero-variance law (shown is the last distance).
    table: moments
    where: {method: [falling_p, fork], k: 2}
    for_each: [method]
    ours: last(total_variation)
    tests:
      the distance falls as a power of μ: diff(log(total_variation)) / diff(log(exact)) > 0.25
  - name: the bound behind it
    slide: *variation
    statement: The distance is at most the k-th root of the k-th centred relative moment.
    table: moments
    where: {k: [2, 4]}
    tests:
      in every family: total_variation < centred**(1 / k)
  - name: BRM does not imply it
    source: zerovar
    statement: Without VRCM the distance need not fall (shown is the last one).
    table: moments
    where: {method: [crude, static_twist, growing_barrier], k: 2}
    for_each: [method]
    ours: last(total_variation)
    tests:
      it ends no lower than it began: last(total_variation) >= first(total_variation)
  - name: simulated variances
    source: zerovar
    statement: For the least rare member of each family, the sample variance matches the exact one.
    for_each: [method]
    ours: std_dev**2
    exact: exact_std_dev**2
    error: variance_error(max(std_dev, exact_std_dev)**2, max(kurtosis, exact_kurtosis), runs)
