"""How many digits the working shows."""

import pytest

from reliability.domain.diagram import Component, Diagram
from reliability.domain.figures import fails, works
from reliability.domain.structure import Group
from reliability.formats.pdf import results_in_words
from reliability.solver.fault_tree import Chance
from reliability.working.solution import solve


def in_series(count, value):
    components = {f"C{number}": Component(value=value) for number in range(count)}
    return solve(Diagram(components=components, structure=Group("series", tuple(components))))


def test_a_large_system_keeps_four_significant_digits_of_its_unreliability():
    solution = in_series(13, "0.999877")
    assert solution.steps[-1].result == "0.998402"
    assert dict(results_in_words(solution))["Unreliability"] == "F = 0.001598"


def test_a_system_for_paper_keeps_the_courses_four_decimals():
    assert in_series(12, "0.999877").steps[-1].result == "0.9985"


@pytest.mark.parametrize("precise", [False, True])
def test_only_a_certainty_shows_as_0_or_1(precise):
    assert works(Chance(0, 1), precise=precise) == "1"
    assert fails(Chance(0, 1), precise=precise) == "0"
    for exponent in range(1, 40):
        chance = Chance(small := 4.9 * 10.0**-exponent, 1 - small)
        for text in (works(chance, precise=precise), fails(chance, precise=precise)):
            assert text.strip("0.") not in ("", "1")
