"""The Twente case study: estimates and half-widths against exact values, and relative error against ε."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from zerovar.plots.style import EXACT, OURS, PRINTED, Frames, panels, power_label, series
from zerovar.stats.estimate import Z95

_IMPLIED: dict[str, Any] = {**PRINTED, **series(2), "label": "from printed −log(h)"}


def _slots(axes: Axes, rows: pd.DataFrame) -> np.ndarray:
    slots = np.arange(len(rows))
    axes.set_xticks(slots, rows.method.str.upper(), fontsize=7.5)
    axes.set_xlim(-0.5, len(rows) - 0.5)
    axes.grid(visible=False, axis="x")
    return slots


def _estimates(axes: Axes, ours: pd.DataFrame, slide: pd.DataFrame) -> None:
    slots, exact = _slots(axes, ours), ours.exact.to_numpy()
    axes.axhline(0, **EXACT)
    for rows, shift, look in ((slide, -0.14, PRINTED), (ours, 0.14, OURS)):
        axes.errorbar(slots + shift, rows.estimate / exact - 1, rows.half_width.fillna(0) / exact, **look)
    narrowest = (Z95 * ours.exact_std_dev / np.sqrt(ours.runs) / exact).min()
    axes.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(max(narrowest, 1e-6))))
    reach = 3 * np.abs(axes.dataLim.intervaly).max()
    axes.set(ylim=(-reach, reach), ylabel="estimate / exact − 1, with 95% interval")
    axes.tick_params(axis="y", labelsize=7.5)


def _half_widths(axes: Axes, ours: pd.DataFrame, slide: pd.DataFrame) -> None:
    slots, exact = _slots(axes, ours), Z95 * ours.exact_std_dev.to_numpy()
    implied = slide.estimate * np.exp(-slide.minus_log_h)
    axes.axhline(1, **EXACT)
    axes.plot(slots - 0.18, slide.half_width * np.sqrt(slide.runs) / exact, **PRINTED)
    axes.plot(slots, implied * np.sqrt(slide.runs) / exact, **_IMPLIED)
    axes.plot(slots + 0.18, ours.half_width * np.sqrt(ours.runs) / exact, **OURS)
    axes.set_ylim(0, max(1.2, axes.get_ylim()[1]))
    axes.set_ylabel("half-width / exact")


def _relative_errors(axes: Axes, ours: pd.DataFrame, limit: pd.DataFrame, measure: str) -> None:
    for method, exact in limit[limit.method.str.startswith(measure)].groupby("method", sort=False):
        form = method.count("+")
        rows, look = ours[(ours.method == method) & (ours.hits >= 20)], series(form)
        # The curves of BFB+ and BFB++ nearly coincide, so the later one must not hide the earlier.
        axes.loglog(exact.eps, exact.exact_rel_error, color=look["color"], ls="--" if form == 2 else "-")
        look |= {"ls": "none", "label": method.upper(), "markersize": 7 if form == 1 else 4.5}
        axes.loglog(rows.eps, rows.std_dev / rows.estimate, **look, zorder=3)
    axes.set(xlabel="ε", ylabel="relative error of one run", title=f"Relative error of {measure.upper()}")
    axes.invert_xaxis()
    axes.legend()


def draw(tables: Frames, printed: Frames) -> Figure:
    table, slides = tables["main"], printed["main"].set_index(["eps", "method"])
    columns = max(3, table.eps.nunique())
    figure, axes = panels(columns, 3)
    for i, (eps, ours) in enumerate(table.groupby("eps", sort=False)):
        slide = slides.reindex(pd.MultiIndex.from_frame(ours[["eps", "method"]]))
        _estimates(axes[i], ours, slide)
        _half_widths(axes[columns + i], ours, slide)
        axes[i].set_title(f"Estimates, ε = {power_label(eps)}")
        axes[columns + i].set_title(f"Half-widths, ε = {power_label(eps)}")
    axes[0].legend(loc="upper right", ncols=3, columnspacing=0.8)
    axes[columns].legend(loc="lower left")
    for panel, measure in zip(axes[2 * columns :], ("mc", "bfb", "zva"), strict=False):
        _relative_errors(panel, table, tables["limit"], measure)
    return figure
