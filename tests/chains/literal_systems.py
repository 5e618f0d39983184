"""BFB and ZVA on a component system, written as on Tuffin's slides: a state counts the components that are up."""

import itertools

import numpy as np


def is_down(system, y):
    return any(up < kind.needed for up, kind in zip(y, system.types, strict=True))


def all_up(system):
    return tuple(kind.count for kind in system.types)


def moved(y, i, by):
    return (*y[:i], y[i] + by, *y[i + 1 :])


def transitions(system, y):
    rates = {}
    for i, kind in enumerate(system.types):
        rates[moved(y, i, -1)] = y[i] * kind.failure
        rates[moved(y, i, +1)] = (kind.count - y[i]) * kind.repair
    return {z: rate / sum(rates.values()) for z, rate in rates.items() if rate > 0}


def v(system, y):
    if is_down(system, y) or y == all_up(system):
        return float(is_down(system, y))
    total = 0.0
    for i in range(len(y)):
        z, path = y, 1.0
        while not is_down(system, z):
            path *= transitions(system, z).get(moved(z, i, -1), 0.0)
            z = moved(z, i, -1)
        total += path
    return total


def measure(system, method, y):
    p = transitions(system, y)
    if method == "zva":
        q = {z: p[z] * v(system, z) for z in p}
    else:
        failures = [z for z in p if sum(z) < sum(y)]
        repairs = sum(p[z] for z in p if z not in failures)
        q = {z: 0.5 / len(failures) if z in failures else 0.5 * p[z] / repairs for z in p}
    return {z: weight / sum(q.values()) for z, weight in q.items()}


def one_run(system, method, random):
    """The estimator's value and the number of steps, with a `random.Random`."""
    y, ratio = all_up(system), 1.0
    for steps in itertools.count(1):
        q = measure(system, method, y)
        (z,) = random.choices(list(q), list(q.values()))
        y, ratio = z, ratio * transitions(system, y)[z] / q[z]
        if is_down(system, y) or y == all_up(system):
            return ratio * is_down(system, y), steps


def dense_value(system):
    states = list(itertools.product(*(range(kind.needed, kind.count + 1) for kind in system.types)))
    a, b = np.eye(len(states)), np.zeros(len(states))
    for row, y in enumerate(states):
        for z, p in transitions(system, y).items():
            if is_down(system, z):
                b[row] += p
            elif z != all_up(system):
                a[row, states.index(z)] -= p
    return np.linalg.solve(a, b)[-1]
