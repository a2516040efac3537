"""The wording rules against model-labelled cases."""

import pytest

from tests.worksheets.coach.scoring import CASES, is_right, read_cases, totals


@pytest.mark.parametrize("path", [CASES / "development.tsv", CASES.parent / "regressions.tsv"])
def test_the_cases_that_the_rules_were_tuned_on(path):
    cases = read_cases(path)
    misses = [case for case in cases if not is_right(case)]
    assert len(misses) <= 0.01 * len(cases), "\n".join(map(str, misses))


def test_the_cases_kept_aside():
    """A failure shows totals only, so that nobody tunes on these cases by accident."""
    results = totals(read_cases(CASES / "kept_aside.tsv"))
    silent, sound = results.pop("-")
    assert (sound - silent) / sound <= 0.05
    assert len(results) == 8
    assert {rule: one for rule, one in results.items() if one[0] < 0.8 * one[1]} == {}
