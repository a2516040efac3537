"""Years and FIT: converted where their meaning is clear, and refused elsewhere."""

import math

import pytest
from pytest import approx

from fmea_common.errors import Refusal
from tests.reliability.formats.scram import scram
from tests.reliability.formats.writing_models import TIME, alone, fails, parameter, read, ref, tag

PARAMETERS = [
    parameter("yearly", 0.876, unit="years-1"),
    parameter("fit", 100_000, unit="fit"),
    parameter("uncertain", tag("uniform-deviate", 0, 200_000), unit="fit"),
    parameter("hourly", 1e-4, unit="hours-1"),
    parameter("alias", ref("yearly", "parameter"), unit="years-1"),
    parameter("half", 0.5, unit="years"),
    parameter("two", 2, unit="years"),
]
YEARLY, FIT, UNCERTAIN, HOURLY, ALIAS, HALF, TWO = (
    ref(name, "parameter")
    for name in ("yearly", "fit", "uncertain", "hourly", "alias", "half", "two")
)


def model(expression):
    return alone(expression, *PARAMETERS)


@pytest.mark.parametrize("rate", [YEARLY, FIT, UNCERTAIN, HOURLY, ALIAS])
@pytest.mark.parametrize(
    ("time", "hours"), [(TIME, 100), (tag("system-mission-time", unit="years"), 100), (TWO, 17520)]
)
def test_one_rate_in_any_unit_gives_the_same_life(rate, time, hours):
    found = read(model(tag("exponential", rate, time)), hours=100)
    assert found.rates == approx([1e-4])
    assert found.hours == approx([hours])
    assert found.chances[0].fails == approx(1 - math.exp(-1e-4 * hours))


@pytest.mark.parametrize(
    ("life", "in_hours"),
    [
        (("Weibull", TWO, 1.5, 0, TIME), (17520, 1.5, 0, 8760)),
        (("GLM", 0.1, FIT, YEARLY, HALF), (0.1, 1e-4, 1e-4, 4380)),
        (("periodic-test", FIT, TWO, HALF, TIME), (1e-4, 17520, 4380, 8760)),
        (("periodic-test", FIT, HOURLY, TWO, HALF, TIME), (1e-4, 1e-4, 17520, 4380, 8760)),
        (
            ("periodic-test", FIT, FIT, YEARLY, TWO, HALF, 0.1, HALF, True, 0.9, 0.2, TWO),
            (1e-4, 1e-4, 1e-4, 17520, 4380, 0.1, 4380, True, 0.9, 0.2, 17520),
        ),
    ],
)
def test_every_life_takes_years_and_fit(life, in_hours):
    assert fails(model(tag(*life))) == approx(fails(alone(tag(life[0], *in_hours))))


def test_a_note_tells_of_a_conversion_only_if_there_was_one():
    assert "a year is 8760 hours" in read(model(tag("exponential", FIT, TIME))).remarks[0]
    assert read(model(tag("exponential", HOURLY, 24))).remarks == []


def test_a_model_all_in_years_agrees_with_scram(tmp_path):
    (path := tmp_path / "years.xml").write_bytes(content := model(tag("exponential", YEARLY, TWO)))
    assert fails(content) == approx(scram(path)["top"][0], rel=1e-5)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (tag("exponential", tag("mul", FIT, 1e-9), TIME), "“fit” can be used only directly"),
        (HALF, "“years” can be used only directly"),
        (tag("exponential", YEARLY, 1), "argument 2 is missing or does not fit"),
        (tag("exponential", TWO, TIME), "argument 1 is missing or does not fit"),
        (tag("Weibull", TWO, HALF, 0, TIME), "argument 2 is missing or does not fit"),
        (tag("parameter", name="two", unit="hours"), "two units: years and hours"),
        (tag("system-mission-time", unit="fit"), "two units: hours and fit"),
        (tag("parameter", name="two", unit="weeks"), "“weeks” is not valid"),
    ],
)
def test_a_unit_that_leaves_doubt_is_refused(expression, message):
    with pytest.raises(Refusal, match=f"^a: .*{message}"):
        read(model(expression))
