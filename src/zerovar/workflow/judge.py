"""The job that always writes the verdicts and the report, whether or not they are good."""

from pathlib import Path

from zerovar.checks.records import verdicts_csv
from zerovar.checks.report import markdown, page
from zerovar.checks.verdicts import review
from zerovar.workflow.files import VERDICTS, write_text
from zerovar.workflow.provenance import provenance


def main(*claims_files: str) -> None:
    outcome = review([Path(name) for name in claims_files], Path())
    write_text(VERDICTS, verdicts_csv(outcome))
    write_text("paper_checks/report.md", markdown(outcome))
    write_text("paper_checks/report.html", page(outcome, Path(), provenance()))
