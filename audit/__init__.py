"""Tests of the checks themselves, as an instrument. `make audit` runs them, and docs/audit.md has the results."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RESULTS = ROOT / "audit" / "results"
