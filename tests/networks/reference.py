"""Slow, obvious answers that the network code is held against, and networks to try it on."""

import itertools
import math

import numpy as np

from zerovar.networks.model import Network


def connected(network, up):
    """Whether the links marked in `up` join all the terminals."""
    component = list(range(network.nodes))
    for (a, b), works in zip(network.links.tolist(), up, strict=True):
        if works and component[a] != component[b]:
            component = [component[a] if c == component[b] else c for c in component]
    return len({component[t] for t in network.terminals}) == 1


def enumerate_unreliability(network):
    """The sum over all 2^m states of the links."""
    q = network.q.tolist()
    return math.fsum(
        math.prod(1 - p if works else p for p, works in zip(q, up, strict=True))
        for up in itertools.product((False, True), repeat=len(q))
        if not connected(network, up)
    )


def random_network(seed, nodes=6, links=11, terminals=None, q=(0.01, 0.3)):
    """A connected multigraph (loops and parallel links occur) with log-uniform q and 2 to all terminals."""
    rng = np.random.default_rng(seed)
    tree = [(int(rng.integers(node)), node) for node in range(1, nodes)]
    ends = rng.permutation(tree + rng.integers(nodes, size=(links - len(tree), 2)).tolist())
    chosen = rng.choice(nodes, terminals or rng.integers(2, nodes + 1), replace=False)
    return Network(nodes, ends, np.exp(rng.uniform(*np.log(q), links)), chosen)


def awkward_network(seed):
    """A random multigraph. Every third one has a link that never fails and one that never works."""
    network = random_network(seed, q=(0.02, 0.6))
    return network.with_q(np.concatenate([[0, 1], network.q[2:]])) if seed % 3 == 0 else network
