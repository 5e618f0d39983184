"""The report, as Markdown and as one self-contained page."""

import base64
import math
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from zerovar.checks.claims import SOURCES
from zerovar.checks.records import record
from zerovar.checks.verdicts import VERDICTS, ResultReview, Review
from zerovar.workflow.files import MAIN, figure_file


def _number(value: float, digits: int = 5) -> str:
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == round(value) and abs(value) < 1e9:
        return str(round(value))
    if 0.01 <= abs(value) < 1e9:
        return f"{float(f'{value:.{digits}g}'):.12g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _half_width(row: Mapping[str, Any], prefix: str) -> float:
    return float(row[f"{prefix}_high"] - row[f"{prefix}_low"]) / 2


def _plus_minus(half: float) -> str:
    return "" if math.isnan(half) else f" ± {_number(half, 2)}"


def _published(row: Mapping[str, Any]) -> str:
    return str(row["published"]) + _plus_minus(_half_width(row, "published"))


def _within(value: float, half: float) -> str:
    """A value to as many digits as its half-width warrants."""
    digits = math.ceil(math.log10(abs(value) / half)) + 2 if half > 0 and 0 < abs(value) < math.inf else 4
    return _number(value, min(max(digits, 2), 10))


def _ours(row: Mapping[str, Any]) -> str:
    half = _half_width(row, "estimate")
    return _within(row["estimate"], half) + _plus_minus(half)


def _exact(row: Mapping[str, Any]) -> str:
    """Nine digits, or both ends of a bracket that does not settle that many."""
    half = _half_width(row, "exact")
    if half > 1e-9 * abs(row["exact"]):
        return f"{_within(row['exact_low'], half)} to {_within(row['exact_high'], half)}"
    return _number(row["exact"], 9)


def _percent(share: float) -> str:
    if share > 1:
        return "overshoot only"
    return "" if math.isnan(share) else "< 0.01%" if share < 1e-4 else f"{_number(100 * share, 2)}%"


def _section(review: Review, result: ResultReview) -> dict[str, Any]:
    rows = [record(review, result, item) for item in result.evidence]
    return {
        "name": result.name,
        "claims": result.claims,
        "counts": Counter(row["verdict"] for row in rows),
        "findings": Counter(item.finding for item in result.evidence if item.finding),
        **{
            kind: [row for row in rows if row["kind"] == kind] for kind in ("printed", "property", "estimate")
        },
        "failed": [row for row in rows if row["verdict"] == "FAILED"],
        "seconds": result.tables.frames[MAIN]["seconds_whole_result"].iloc[0] if result.tables else math.nan,
    }


def _with_code(text: str) -> Markup:
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _render(template: str, review: Review, **more: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("zerovar.checks"),
        autoescape=jinja2.select_autoescape(["html.jinja"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": _number, "ours": _ours, "published": _published, "percent": _percent}
    environment.filters["exact"] = _exact
    environment.filters["cell"] = lambda text: " ".join(str(text).split()).replace("|", "\\|")
    environment.filters["prose"] = _with_code
    sections = [_section(review, result) for result in review.results]
    sections.sort(key=lambda section: list(SOURCES).index(section["claims"].source))
    # A finding that several results share is told once.
    findings: dict[Any, Counter[str]] = {}
    for section in sections:
        for finding, count in section["findings"].items():
            findings.setdefault(finding, Counter())[section["name"]] += count
    return environment.get_template(template).render(
        review=review,
        sections=sections,
        findings=sorted(findings.items(), key=lambda pair: pair[0].verdict != "erratum"),
        totals=sum((section["counts"] for section in sections), Counter()),
        made_with=sorted({(r.tables.seed, r.tables.scale) for r in review.results if r.tables}),
        verdicts=VERDICTS,
        sources=SOURCES,
        **more,
    )


def markdown(review: Review) -> str:
    """The counts, the findings, then every claim by result. It links to the figures."""
    return _render("report.md.jinja", review)


def page(review: Review, root: Path, provenance: Mapping[str, str]) -> str:
    """The same as HTML, with the figures of the run in `root` inside it."""
    paths = {result.name: root / figure_file(result.name) for result in review.results}
    figures = {
        name: base64.b64encode(path.read_bytes()).decode() for name, path in paths.items() if path.exists()
    }
    return _render("report.html.jinja", review, figures=figures, provenance=provenance)
