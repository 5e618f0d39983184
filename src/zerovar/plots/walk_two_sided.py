"""The two-sided tail: the variance that the fixed twist hides, and the estimates that follow from it."""

from matplotlib.figure import Figure

from zerovar.plots.style import GUIDE, Frames, panels
from zerovar.plots.walk_panels import accuracy_panel, variance_panel

_LABELS = {"fixed_twist": "twist to the likelier side", "adaptive_twist": "mixture of twists"}


def draw(tables: Frames, printed: Frames) -> Figure:
    main = tables["main"]
    fixed = main[main.method == "fixed_twist"]
    figure, (whole, close, accuracy) = panels(3)
    for axes in (whole, close):
        variance_panel(axes, main, "n", _LABELS)
    whole.plot(fixed.n, 1 / fixed.exact - 1, **GUIDE, label="crude Monte Carlo")
    whole.set(title="Exact (lines) and sample (points)")
    whole.legend()
    close.set(yscale="linear", ylim=(0, 1.2 * fixed.upper_rel_variance.max()), title="The same, close to 0")
    accuracy.plot(fixed.n, fixed.upper_exact / fixed.exact, **GUIDE, label="upper tail alone")
    accuracy_panel(accuracy, main, "n", "method", _LABELS)
    accuracy.set(title="Estimates")
    for axes in figure.axes:
        axes.set(xlabel="number of steps n")
    return figure
