"""Mincut sampling on three dodecahedra in parallel: the same experiment, with `copies: 3`."""

from zerovar.experiments.dodecahedron_mincut import Settings, run, warm_up

__all__ = ["Settings", "run", "warm_up"]
