"""Generalized splitting as L'Ecuyer's slides state it, and the exact law of what it returns."""

import itertools
import math

import numpy as np

from tests.networks.reference import connected


def repair_time(network, y):
    """h(Y): repair the links in the order of their times, until the terminals are connected."""
    component, links = list(range(network.nodes)), network.links.tolist()

    def find(node):
        while component[node] != node:
            component[node] = node = component[component[node]]
        return node

    terminals = network.terminals.tolist()
    for link in sorted(range(len(y)), key=y.__getitem__):
        component[find(links[link][0])] = find(links[link][1])
        if all(find(terminal) == find(terminals[0]) for terminal in terminals):
            return y[link]
    return math.inf


def exponential(rng, q):
    """A repair time with P[Y > 1] = q."""
    return q if q == 0 else math.inf if q == 1 else rng.exponential() / -math.log(q)


def gibbs_sweep(network, y, level, rng):
    y = list(y)
    for link, q in enumerate(network.q.tolist()):
        y[link] = 0.0
        connects = repair_time(network, y) < level
        y[link] = exponential(rng, q) + (level if connects else 0.0)
    return y


def offspring(network, y, level, later, rng):
    """Those of two successive sweeps' results that reach the level `later`."""
    reached = []
    for _ in range(2):
        y = gibbs_sweep(network, y, level, rng)
        if repair_time(network, y) > later:
            reached.append(y)
    return reached


def literal_splitting_run(network, levels, rng):
    """The repair times of the states that reach the last level. Their number over 2^(m−1) is the estimator."""
    y = [exponential(rng, q) for q in network.q.tolist()]
    states = [y] if repair_time(network, y) > levels[0] else []
    for level, later in itertools.pairwise(levels):
        states = [child for y in states for child in offspring(network, y, level, later, rng)]
    return states


def transitions(network, level, later):
    """For a tiny network: which states are failed, the matrix of a sweep, and that from `level` to `later`.

    In state x, link j is down if bit j of x is set.
    """
    states = np.arange(1 << len(network.q))
    down = (states[:, None] >> np.arange(len(network.q))) & 1 == 1
    failed = np.array([not connected(network, ~row) for row in down])

    def redraw(link, chance):
        matrix = np.zeros((len(states), len(states)))
        matrix[states, states | 1 << link] += chance
        matrix[states, states & ~(1 << link)] += 1 - chance
        return matrix

    sweep = ageing = np.eye(len(states))
    for link, q in enumerate(network.q):
        sweep = sweep @ redraw(link, np.where(failed[states & ~(1 << link)], q**level, 1))
        ageing = ageing @ redraw(link, down[:, link] * q ** (later - level))
    return failed, sweep, ageing


def law_of_family(network, level, later):
    """The exact law of a first state at `level` and its two offspring `later`, the smaller one first.

    State 0, with all links up, stands for an offspring that is no longer failed, or a first state that is not.
    """
    failed, sweep, ageing = transitions(network, level, later)
    first = transitions(network, 0, level)[2][-1] * failed
    ageing = ageing * failed
    ageing[:, 0] = 1 - ageing.sum(axis=1)
    law = np.einsum("x,xy,ya,yb->xab", first, sweep, ageing, sweep @ ageing, optimize=True)
    law[0, 0, 0] = 1 - first.sum()
    return np.triu(law) + np.triu(law.transpose(0, 2, 1), 1)


def law_of_count(network, levels):
    """The exact law of M, from its generating function at the roots of unity."""
    size = 2 ** (len(levels) - 1) + 1
    value = np.exp(2j * np.pi * np.arange(size) / size)
    for level, later in reversed(list(itertools.pairwise([0.0, *levels]))):
        failed, sweep, ageing = transitions(network, level, later)
        value = ageing @ np.where(failed[:, None], value, 1)
        if level:
            value = sweep @ (value * (sweep @ value))
    return np.fft.fft(value[-1]).real / size
