"""The HRMS table: each estimator's estimates and variances, printed and ours, against the exact ones."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from zerovar.plots.style import EXACT, OURS, PRINTED, Frames, panels, ratio_panel
from zerovar.stats.estimate import Z95

_KEYS = ["components", "eps"]
_PRINTED_RUNS = 2**20
_FLOOR = 0.02  # of the exact value: an estimate below it is off the scale
_REPEATS: dict[str, Any] = {
    "color": "#999999",
    "marker": "_",
    "markersize": 6,
    "linestyle": "none",
    "label": "our repeats",
}


def _estimates(axes: Axes, labels: list[str], ours: pd.DataFrame, slide: pd.DataFrame, method: str) -> None:
    # A printed estimate is known only to half a unit of its second digit.
    rounding = 0.05 * 10 ** np.floor(np.log10(slide[method]))
    half = Z95 * np.sqrt(slide[f"{method}_variance"] / _PRINTED_RUNS) + rounding
    ratio_panel(axes, labels, ours.exact, (ours.estimate, Z95 * ours.std_error), (slide[method], half))
    axes.set(ylim=(-0.05, 1.55), title=f"{method.upper()}: estimate")
    axes.legend(loc="lower left")
    for slot, ratio in enumerate(slide[method] / ours.exact):
        if ratio < _FLOOR:
            axes.annotate("both\nfail", (slot, 0.07), ha="center", fontsize=8)


def _errors(
    axes: Axes, labels: list[str], ours: pd.DataFrame, printed: pd.Series, more: pd.DataFrame
) -> None:
    slots = np.arange(len(ours))
    axes.hlines(ours.exact_std_dev / ours.exact, slots - 0.35, slots + 0.35, **EXACT)
    axes.plot(ours.index.get_indexer(more.index) + 0.26, np.sqrt(more.variance) / more.exact, **_REPEATS)
    axes.plot(slots - 0.12, np.sqrt(printed) / ours.exact, **PRINTED)
    axes.semilogy(slots + 0.08, ours.std_dev / ours.exact, **OURS)
    for slot in slots[np.isinf(ours.exact_std_dev)]:
        axes.text(slot, 0.99, "exact: ∞", transform=axes.get_xaxis_transform(), ha="center", va="top", size=8)
    axes.set_xticks(slots, labels)
    axes.set(xlim=(-0.5, len(slots) - 0.5), ylabel="standard deviation of one run / μ₀")
    axes.margins(y=0.12)
    axes.grid(visible=False, axis="x")


def draw(tables: Frames, printed: Frames) -> Figure:
    figure, axes = panels(2, 2)
    main, repeats = tables["main"].set_index(_KEYS), tables["repeats"].set_index(_KEYS)
    for method, top, bottom in zip(("bfb", "zva"), axes[:2], axes[2:], strict=True):
        ours = main[main.method == method]
        slide = printed["main"].set_index(_KEYS).reindex(ours.index)
        labels = [f"{n}\n{eps:g}" for n, eps in ours.index]
        _estimates(top, labels, ours, slide, method)
        _errors(bottom, labels, ours, slide[f"{method}_variance"], repeats[repeats.method == method])
        bottom.set(title=f"{method.upper()}: relative error", xlabel="components of each type, and ε")
        bottom.legend(loc="lower left" if method == "bfb" else "upper left")
    return figure
