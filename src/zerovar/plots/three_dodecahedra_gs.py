"""The same figure as for splitting on one dodecahedron."""

from zerovar.plots.dodecahedron_gs import draw

__all__ = ["draw"]
