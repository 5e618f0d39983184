"""The gain of repeated acceptance/rejection over crude Monte Carlo, in variance and in variance × work."""

from matplotlib.figure import Figure

from zerovar.plots.style import GUIDE, Frames, panels, series

_MODELS = {
    "busy_period": "busy period, short buffer",
    "long_buffer": "busy period, long buffer",
    "no_overflow": "no overflow",
}
_FORMS = {"known": "r known", "binomial": "binomial", "negative_binomial": "negative binomial"}


def draw(tables: Frames, printed: Frames) -> Figure:
    gains = tables["gains"]
    figure, (variance, efficiency, forms) = panels(3)
    for index, (model, label) in enumerate(_MODELS.items()):
        rows = gains[(gains.model == model) & (gains.method == "known")]
        variance.loglog(rows.horizon, rows.variance_gain, **series(index), label=label)
        efficiency.loglog(rows.horizon, rows.efficiency_gain, **series(index), label=label)
    for index, (method, label) in zip((0, 3, 4), _FORMS.items(), strict=True):
        rows = gains[(gains.model == "busy_period") & (gains.method == method)]
        forms.loglog(rows.horizon, rows.efficiency_gain, **series(index), label=label)
    variance.set(ylabel="gain in variance", title="With r known")
    efficiency.set(ylabel="gain in variance × draws", title="With r known, counting work")
    forms.set(ylabel="gain in variance × draws", title="Three forms, busy period, short buffer")
    for axes in figure.axes:
        axes.axhline(1, **GUIDE)
        axes.set_xlabel("horizon n")
        axes.legend()
    return figure
