"""The docs and the committed run say what the code and the claims say today."""

import re

import pandas as pd
import pytest

from docs.refresh import PAGES, REFERENCE, ROOT, refreshed
from zerovar.checks.verdicts import review


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_is_up_to_date_and_its_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert text == refreshed(page), "run: python -m docs.refresh"
    prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.DOTALL)
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", prose):
        assert (page.parent / target).exists(), target


def test_the_reference_run_is_full_and_has_the_verdicts_of_the_present_claims():
    outcome = review(sorted((ROOT / "paper_checks" / "claims").glob("*.yaml")), REFERENCE)
    judged = [(r.name, item.claim, outcome.verdict(item)) for r in outcome.results for item in r.evidence]
    stored = pd.read_csv(REFERENCE / "paper_checks" / "verdicts.csv")[["result", "claim", "verdict"]]
    assert sorted(judged) == sorted(stored.itertuples(index=False, name=None)), "run: make reference"
    assert "FAILED" not in set(stored.verdict)
    assert not outcome.reduced
