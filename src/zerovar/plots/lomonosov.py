"""The turnip against splitting: relative variance as ε falls, and variance × work as the network grows."""

import numpy as np
from matplotlib.figure import Figure

from zerovar.plots.style import GUIDE, Frames, panels, power_label, series
from zerovar.stats.estimate import Z95


def draw(tables: Frames, printed: Frames) -> Figure:
    rows, compared = tables["main"], tables["efficiency"]
    figure, (left, middle, right) = panels(3)

    plain = rows[rows.method == "permutation"]
    one = compared[(compared.network == "parallel") & (compared["size"] == 1)]
    left.loglog(plain.eps, (plain.exact_std_dev / plain.exact) ** 2, **series(2), label="permutation (exact)")
    left.loglog(one.eps, one.splitting_variance, **series(3), label="splitting")
    left.loglog(one.eps, one.turnip_variance, **series(4), label="turnip")
    left.set(xlabel="link unreliability ε", ylabel="relative variance of one run", title="Dodecahedron")
    left.invert_xaxis()
    left.legend(loc="center right", bbox_to_anchor=(1, 0.72))

    grown = compared[compared.eps.isin(compared.eps[compared["size"] > 1])]
    for axes, network in ((middle, "parallel"), (right, "lattice")):
        family = grown[grown.network == network]
        for index, (eps, own) in enumerate(family.groupby("eps")):
            factor = np.exp(Z95 * own.advantage_log_error)
            bars = own.advantage * (1 - 1 / factor), own.advantage * (factor - 1)
            axes.errorbar(own["size"], own.advantage, bars, **series(index), label=f"ε = {power_label(eps)}")
        axes.axhline(1, **GUIDE)
        axes.set(yscale="log", xticks=family["size"].unique(), ylabel="variance × work, turnip / splitting")
        axes.set_ylim(grown.advantage.min() / 3, grown.advantage.max() * 3)
        axes.legend(loc="upper left")
    middle.set(xlabel="copies", title="Dodecahedra in parallel")
    right.set(xlabel="side", title="Lattices")
    return figure
