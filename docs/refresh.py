"""Rewrite the generated parts of the README and the docs, from the reference run, the audit and the benchmarks.

python -m docs.refresh

A part stands between `<!-- generated: NAME -->` and `<!-- end -->`. NAME is a function below, or the path of a
Markdown file to copy in. A test fails when a part is out of date.
"""

import re
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from zerovar.checks.claims import SOURCES, load_claims
from zerovar.checks.verdicts import VERDICTS
from zerovar.stats.sources import direct_imports

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "paper_checks" / "reference"
REPORT = "../paper_checks/reference/paper_checks/report.md"
PAGES = [
    ROOT / "README.md",
    ROOT / "tables" / "README.md",
    ROOT / "figures" / "README.md",
    *ROOT.glob("docs/*.md"),
]
PART = re.compile(r"(<!-- generated: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


@cache
def _verdicts():
    return pd.read_csv(REFERENCE / "paper_checks" / "verdicts.csv")


@cache
def _claims():
    names = yaml.safe_load((ROOT / "config" / "config.yaml").read_text(encoding="utf-8"))
    files = {name: ROOT / "paper_checks" / "claims" / f"{name}.yaml" for name in names}
    return {name: load_claims(path) for name, path in files.items() if path.exists()}


def _table(header, rows):
    lines = (header, ["---"] * len(header), *rows)
    return "".join(
        "| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |\n" for line in lines
    )


def _tally(rows):
    counts = rows.verdict.value_counts()
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if verdict in counts)


def _findings():
    """Each finding once, errata first, with the results that it concerns."""
    places = {}
    for name, claims in _claims().items():
        for finding in claims.findings.values():
            places.setdefault(finding, []).append(name)
    return sorted(places.items(), key=lambda pair: pair[0].verdict != "erratum")


def counts():
    kinds = {
        "printed": "Printed numbers",
        "property": "Properties",
        "estimate": "Our estimates against exact values",
    }
    rows = [(label, _verdicts()[_verdicts().kind == kind].verdict) for kind, label in kinds.items()]
    return _table(
        ["", *VERDICTS], [(label, *((got == verdict).sum() for verdict in VERDICTS)) for label, got in rows]
    )


def headlines():
    return "".join(f"- **{f.verdict}**, `{names[0]}`: {f.title}\n" for f, names in _findings())


def findings():
    sections = []
    for finding, names in _findings():
        links = ", ".join(f"[{name}]({REPORT}#{name})" for name in names)
        title = finding.title.removesuffix(".")
        sections.append(f"## {title}\n\n**{finding.verdict}**, in {links}. {finding.reason.strip()}\n")
    return "\n".join(sections)


def assumptions():
    told, sections = {}, []
    for name, claims in _claims().items():
        new = [text for text in claims.assumptions if told.setdefault(text, name) == name]
        shared = dict.fromkeys(told[text] for text in claims.assumptions if text not in new)
        points = [text.strip() for text in new] + [f"Others are shared with `{other}`." for other in shared]
        if points:
            sections.append(f"## {name}\n\n" + "".join(f"- {point}\n" for point in points))
    return "\n".join(sections)


def _method_modules(module):
    """What an experiment, and the experiments that it builds on, import from the three families."""
    for name in sorted(direct_imports(module)):
        package, _, last = name.removeprefix("zerovar.").partition(".")
        if package == "experiments":
            yield from _method_modules(name)
        elif package in ("networks", "chains", "walks") and last not in ("model", "build"):
            yield f"{package}/{last}"


def slides():
    sections = []
    for source, title in SOURCES.items():
        rows = []
        for (slide, result), own in _verdicts()[_verdicts().source == source].groupby(
            ["slide", "result"], sort=False
        ):
            modules = dict.fromkeys(_method_modules(f"zerovar.experiments.{result}"))
            code = ", ".join(
                f"[{module}](../src/zerovar/{module}.py)" for module in (f"experiments/{result}", *modules)
            )
            rows.append((slide, f"[{result}]({REPORT}#{result})", code, _tally(own)))
        sections.append(f"## {title}\n\n" + _table(["Slide or section", "Rule", "Code", "Verdicts"], rows))
    return "\n".join(sections)


def tables():
    rows = [
        (
            f"`{name}`",
            ", ".join(
                f"`{path.name}`"
                for path in sorted(REFERENCE.glob(f"tables/{name}.*csv"), key=lambda p: len(p.name))
            ),
            claims.title,
        )
        for name, claims in _claims().items()
    ]
    return _table(["Rule", "Tables", "Result"], rows)


def figures():
    return _table(
        ["Rule and figure", "Shows"],
        [(f"`{name}`", claims.caption.strip()) for name, claims in _claims().items()],
    )


def false_alarms():
    trials = pd.read_csv(ROOT / "audit" / "results" / "false_alarms.csv")
    rows = [
        (
            f"{scale:g}",
            f"{own.seed.min()} to {own.seed.max()}",
            len(own),
            own.verdicts.max(),
            (own.failed > 0).sum(),
        )
        for scale, own in trials.groupby("scale")
    ]
    alarms = "".join(
        f"\nSeed {row.seed} failed in {row.which}.\n" for row in trials[trials.failed > 0].itertuples()
    )
    return _table(["Scale", "Seeds", "Runs", "Verdicts in each", "Runs with a FAILED verdict"], rows) + alarms


def misprints():
    changes = pd.read_csv(ROOT / "audit" / "results" / "misprints.csv", dtype={"printed": str})
    missed = changes[~changes.caught].groupby(["result", "cell", "printed"]).factor
    rows = [(*cell, " and ".join(f"× {factor:g}" for factor in factors)) for cell, factors in missed]
    summary = f"The gate fails on {changes.caught.sum()} of the {len(changes)} changes. It misses these:\n\n"
    return summary + _table(["Result", "Cell", "Printed", "Change"], rows)


GENERATORS = {
    function.__name__: function
    for function in (
        counts,
        headlines,
        findings,
        assumptions,
        slides,
        tables,
        figures,
        false_alarms,
        misprints,
    )
}


def refreshed(page):
    """The text that `page` should have."""

    def part(match):
        name = match[2]
        text = GENERATORS[name]() if name in GENERATORS else (ROOT / name).read_text(encoding="utf-8")
        return match[1] + text + match[3]

    return PART.sub(part, page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(refreshed(path), encoding="utf-8")
