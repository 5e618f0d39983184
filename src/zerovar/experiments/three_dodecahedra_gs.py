"""Generalized splitting on three dodecahedra in parallel: the same experiment, on three copies."""

from zerovar.experiments.dodecahedron_gs import Settings, run, warm_up

__all__ = ["Settings", "run", "warm_up"]
