"""MCIS over repeats, under each reading of n: estimates, errors, coverage and the gain over splitting."""

import numpy as np
from matplotlib.figure import Figure

from zerovar.plots.style import GUIDE, Frames, panels, power_label, series

_LABELS = {"runs": "n runs", "states": "n states", "families": "n surviving runs"}


def draw(tables: Frames, printed: Frames) -> Figure:
    summary, repeats = tables["summary"], tables["repeats"]
    slots = {eps: slot for slot, eps in enumerate(summary.eps.unique())}
    figure, axes = panels(2, 2)
    estimates, errors, coverage, gain = axes

    for index, (reading, label) in enumerate(_LABELS.items()):
        cells, each, look = (
            summary[summary.reading == reading],
            repeats[repeats.reading == reading],
            series(index),
        )
        at = cells.eps.map(slots)
        spread = 0.27 * (index - 1) + 0.18 * (each.groupby("eps").cumcount() % 10 / 9 - 0.5)
        estimates.scatter(each.eps.map(slots) + spread, each.ratio, s=5, alpha=0.5, linewidths=0, **look)
        errors.semilogy(at, np.sqrt(cells.mean_square), **look)
        coverage.plot(at, cells.covered / cells.repeats, **look, label=label)
        gain.semilogy(at, cells.variance_ratio, **look)

    errors.axhline(0.01, **GUIDE)
    coverage.axhline(0.95, **GUIDE)
    gain.axhline(1000, **GUIDE)
    estimates.set(title="Each repeat", ylabel="estimate / exact")
    errors.set(title="Actual error (dotted: 1%)", ylabel="relative error, RMS")
    coverage.set(title="Coverage (dotted: 95%)", ylabel="share that covers", ylim=(0, 1.03))
    gain.set(title="Apparent gain (dotted: 1000)", ylabel="variance, splitting / MCIS")
    for panel in axes:
        panel.set_xticks(list(slots.values()), [power_label(eps) for eps in slots])
        panel.set(xlabel="link unreliability ε")
        panel.grid(visible=False, axis="x")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
