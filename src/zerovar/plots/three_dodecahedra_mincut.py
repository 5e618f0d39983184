"""The same figure as for one dodecahedron."""

from zerovar.plots.dodecahedron_mincut import draw

__all__ = ["draw"]
