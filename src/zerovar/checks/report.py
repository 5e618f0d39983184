"""The verdicts as a table, and as a report to read."""

import math
from collections import Counter
from typing import Any

import jinja2
import pandas as pd

from zerovar.checks.claims import SOURCES
from zerovar.checks.evidence import Evidence
from zerovar.checks.intervals import Interval
from zerovar.checks.verdicts import VERDICTS, ResultReview, Review


def _ends(prefix: str, interval: Interval | None) -> dict[str, float]:
    low, high = (float(interval.low), float(interval.high)) if interval else (math.nan, math.nan)
    return {f"{prefix}_low": low, f"{prefix}_high": high}


def _overlap(a: Interval | None, b: Interval | None) -> str:
    return "" if not (a and b) else "yes" if a.low <= b.high and b.low <= a.high else "no"


def _record(review: Review, result: ResultReview, item: Evidence) -> dict[str, Any]:
    by_chance = [t.p[t.chance].min() for t in item.tests.values() if t.chance.any() and not t.must_reject]
    return {
        "result": result.name,
        "claim": item.claim,
        "published": item.published or item.statement,
        "estimate": item.ours,
        "exact": float(item.exact.middle) if item.exact else math.nan,
        "verdict": review.verdict(item),
        "kind": item.kind,
        **_ends("published", item.published_interval),
        **_ends("estimate", item.ours_interval),
        "overlap": _overlap(item.ours_interval, item.published_interval),
        "covers_exact": _overlap(item.ours_interval, item.exact),
        "smallest_p": min(by_chance, default=math.nan),
        "detectable_bias": review.detectable_bias(item),
        "tests": "; ".join(item.tests),
        "note": "; ".join(review.failures(item)) or (item.finding.title if item.finding else item.warnings),
        "source": item.source,
        "slide": item.slide,
        "size": "reduced" if result.reduced else "full",
    }


def verdicts_csv(review: Review) -> str:
    """One row for each claim."""
    records = [_record(review, result, item) for result in review.results for item in result.evidence]
    return str(pd.DataFrame(records).to_csv(index=False, float_format="%.12g"))


def _number(value: float, digits: int = 5) -> str:
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == round(value) and abs(value) < 1e9:
        return str(round(value))
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def _plus_minus(record: dict[str, Any], prefix: str) -> str:
    half = (record[f"{prefix}_high"] - record[f"{prefix}_low"]) / 2
    return "" if math.isnan(half) else f" ± {_number(half, 2)}"


def _percent(share: float) -> str:
    return "" if math.isnan(share) else "overshoot only" if share > 1 else f"{_number(100 * share, 2)}%"


def _section(review: Review, result: ResultReview) -> dict[str, Any]:
    records = [_record(review, result, item) for item in result.evidence]
    findings = Counter(item.finding for item in result.evidence if item.finding)
    return {
        "name": result.name,
        "claims": result.claims,
        "counts": Counter(record["verdict"] for record in records),
        "findings": findings,
        **{kind: [r for r in records if r["kind"] == kind] for kind in ("printed", "property", "estimate")},
        "failed": [record for record in records if record["verdict"] == "FAILED"],
    }


def markdown(review: Review) -> str:
    """The report: the counts, the findings, then every claim by result."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("zerovar.checks"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": _number, "plus_minus": _plus_minus, "percent": _percent}
    environment.filters["cell"] = lambda text: " ".join(str(text).split()).replace("|", "\\|")
    sections = [_section(review, result) for result in review.results]
    made_with = sorted({(r.tables.seed, r.tables.scale) for r in review.results if r.tables})
    return environment.get_template("report.md.jinja").render(
        review=review, sections=sections, verdicts=VERDICTS, sources=SOURCES, made_with=made_with
    )
