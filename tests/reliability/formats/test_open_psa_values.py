"""Expressions, lives and distributions, against closed forms."""

import math
import random

import pytest
from pytest import approx

from fmea_common.errors import Refusal
from tests.reliability.formats.writing_models import (
    TIME,
    alone,
    event,
    fails,
    parameter,
    read,
    ref,
    tag,
)

seeds = pytest.mark.parametrize("seed", range(10))


def named(name):
    return ref(name, "parameter")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (tag("sub", 1, tag("exp", tag("mul", tag("neg", 1e-4), TIME))), 1 - math.exp(-0.876)),
        (tag("div", 1, 2, 4), 0.125),
        (tag("sub", 1, 0.5, 0.25), 0.25),
        (tag("mean", 0.1, 0.2, 0.6), 0.3),
        (tag("div", tag("mod", 7, 4), tag("pi")), 3 / math.pi),
        (tag("ite", tag("and", True, tag("lt", 1, 2)), 0.1, tag("div", 1, 0)), 0.1),
        (tag("switch", tag("case", False, 0.1), tag("case", tag("df", 1, 2), 0.2), 0.3), 0.2),
        (tag("switch", 0.3), 0.3),
        (tag("Weibull", 100, 2, 9000, TIME), 0),
        (tag("Weibull", 1, 500, 0, TIME), 1),
        (tag("GLM", 0.1, 0, 0, TIME), 0.1),
        (tag("periodic-test", 1e-3, 100, 60, TIME), 1 - math.exp(-0.1)),
    ],
)
def test_an_expression_has_its_value(expression, value):
    model = read(alone(expression))
    assert model.chances[0] == approx((value, 1 - value))
    assert model.remarks == []


@pytest.mark.parametrize(
    ("distribution", "mean"),
    [
        (tag("uniform-deviate", 0.1, 0.4), 0.25),
        (tag("normal-deviate", 0.1, 0.01), 0.1),
        (tag("lognormal-deviate", 0.001, 3, 0.95), 0.001),
        (tag("lognormal-deviate", -5, 2), math.exp(-3)),
        (tag("gamma-deviate", 3, 0.01), 0.03),
        (tag("beta-deviate", 1, 9), 0.1),
        (tag("histogram", 100, tag("bin", 130, 0.1), tag("bin", 140, 0.5)), 0.2),
    ],
)
def test_a_distribution_gives_its_mean_and_a_remark(distribution, mean):
    model = read(alone(tag("mul", named("p"), 1), parameter("p", distribution)))
    assert model.chances[0].fails == approx(mean)
    assert model.remarks[0].endswith("no uncertainty. This concerns: a.")
    assert ("SCRAM" in model.remarks[-1]) == ("histogram" in distribution)
    assert read(alone(0.1, event("unused", distribution))).remarks == []


def test_small_chances_keep_their_digits():
    assert read(alone(0.999999)).chances == [(0.999999, 1e-6)]
    for life in (tag("Weibull", 1e20, 1, 0, 1), tag("GLM", 0, 1e-20, 0, 1)):
        assert fails(alone(life)) == approx(1e-20, rel=1e-12, abs=0)


@seeds
def test_weibull_and_glm_follow_the_formats_formulas(seed):
    rng = random.Random(seed)
    scale, shape, shift = rng.uniform(500, 5000), rng.uniform(0.3, 4), rng.uniform(0, 900)
    assert fails(alone(tag("Weibull", scale, shape, shift, TIME)), hours=1000) == approx(
        1 - math.exp(-(((1000 - shift) / scale) ** shape))
    )
    gamma, rate, repair = rng.random(), rng.uniform(0, 0.01), rng.uniform(0, 0.01)
    both = rate + repair
    assert fails(alone(tag("GLM", gamma, rate, repair, 100))) == approx(
        rate / both - (rate - gamma * both) / both * math.exp(-both * 100)
    )


@seeds
def test_the_three_periodic_tests_meet_at_their_limits(seed):
    rng = random.Random(seed)
    rate, repair = rng.uniform(1e-5, 1e-3), rng.uniform(1e-3, 0.1)
    times = rng.uniform(100, 900), rng.uniform(0, 900)

    def chance(*arguments):
        return fails(alone(tag("periodic-test", *arguments, TIME)))

    assert chance(rate, *times) == approx(1 - math.exp(-rate * ((8760 - times[1]) % times[0])))
    assert chance(rate, 1e9, *times) == approx(chance(rate, *times))
    assert chance(rate, 0, *times) == approx(1 - math.exp(-rate * 8760))
    assert chance(rate, rate, *times) == approx(chance(rate, rate * (1 + 1e-10), *times))
    instant = chance(rate, rate, repair, *times, 0, 1e-9, True, 1, 0)
    assert instant == approx(chance(rate, repair, *times))
    never_found = chance(rate, rate, repair, *times, 0, 5, True, 0, 0)
    assert never_found == approx(1 - math.exp(-rate * 8760))


def test_any_number_of_tests_is_quick():
    settled = [
        fails(alone(tag("periodic-test", 1e-3, 0.1, 128, 0, hours)))
        for hours in (2.0**20, 2.0**300)
    ]
    assert settled[0] == approx(settled[1])


def test_a_chain_of_thousands_of_parameters_each_used_twice():
    chain = [parameter(f"p{n}", tag("mean", *[named(f"p{n + 1}")] * 2)) for n in range(3000)]
    assert fails(alone(named("p0"), *chain, parameter("p3000", 0.25))) == 0.25


def test_a_life_stays_one_through_a_parameter():
    model = read(alone(named("p"), parameter("p", tag("Weibull", 900, 2, 0, TIME))), hours=5)
    assert (model.weibulls, model.hours) == ({0: (2, 900)}, [5])


def nested(depth):
    return "<abs>" * depth + '<float value="0.1"/>' + "</abs>" * depth


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (tag("Weibull", 0, 2, 0, TIME), "<Weibull>: The scale must be above 0, but is 0."),
        (tag("Weibull", 9, -2, 0, TIME), "<Weibull>: The shape must be above 0, but is -2."),
        (tag("gamma-deviate", 0, 1), "<gamma-deviate>: The shape must be above 0"),
        (tag("beta-deviate", 1, 0), "<beta-deviate>: β must be above 0"),
        (tag("uniform-deviate", 1, 0), "<uniform-deviate>: min must not exceed max."),
        (tag("lognormal-deviate", 0.1, 0.5, 0.95), "<lognormal-deviate>: The error factor must"),
        (tag("histogram", 1, tag("bin", 1, 0.1)), "<histogram>: The bounds of its bins must"),
        (tag("exponential", -1, TIME), "<exponential>: λ must not be negative"),
        (tag("GLM", 2, 1, 1, TIME), "<GLM>: γ must be from 0 to 1, but is 2."),
        (tag("periodic-test", 1, 0, 0, TIME), "<periodic-test>: τ must be above 0"),
        (tag("periodic-test", 1, 2, 3), "<periodic-test> has the wrong number of inputs."),
        (tag("div", 1, 0), "<div> divides by zero."),
        (tag("mod", 1, 0), "<mod> divides by zero."),
        (tag("exp", 1000), "<exp> gives a number that is too large."),
        (tag("mul", 1e200, 1e200), "<mul> gives a number that is too large."),
        (tag("log", -1), "<log> is not defined for -1."),
        (tag("pow", -8, 0.5), "<pow> is not defined for -8, 0.5."),
        (tag("float", value="nan"), "“nan” is not valid here."),
        (tag("extern-function", name="f"), "The element <extern-function> is not supported"),
        (named("q"), "“q” is not defined."),
        (named("p"), "These parameters form a cycle: p → p."),
        (nested(5000), "Groups can be nested at most 50 deep."),
    ],
    ids=lambda value: "" if value.endswith(">") else value,
)
def test_a_bad_expression_is_refused_with_its_place(expression, message):
    with pytest.raises(Refusal) as refusal:
        read(alone(named("p"), parameter("p", expression)))
    assert str(refusal.value).startswith(f"p: {message}")


@seeds
def test_extreme_arguments_give_a_probability_or_a_refusal(seed):
    rng = random.Random(seed)
    forms = [("exponential", 2), ("GLM", 4), ("Weibull", 4), ("pow", 2), ("mod", 2), ("cosh", 1)]
    forms += [("periodic-test", count) for count in (4, 5, 11)]
    forms += [(f"{kind}-deviate", 2) for kind in ("uniform", "lognormal", "gamma", "beta")]
    extremes = [0, 0, 1, 1, 0.5, 0.5, 5e-324, 1e-300, 1e-20, 1e20, 1.7e308]
    for name, count in forms * 15:
        try:
            [chance] = read(alone(tag(name, *rng.choices(extremes, k=count)))).chances
        except Refusal as refusal:
            assert str(refusal).startswith("a: ")
        else:
            assert min(chance) >= 0
            assert sum(chance) == approx(1), name
