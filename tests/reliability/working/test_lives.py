"""Weibull lives, cold standby and availability, against closed forms and a simulation."""

import math
from decimal import Decimal, localcontext
from itertools import product
from random import Random

import pytest
from pytest import approx

from fmea_common.errors import Refusal
from reliability.domain.values import values_of
from reliability.formats.json_file import diagram_data, parse_diagram
from reliability.working.solution import solve, without_standby

SEEDS = range(8)


def rate(value, **more):
    return {"failure_rate": value, **more}


def weibull(shape, scale):
    return {"weibull": {"shape": shape, "scale": scale}}


def document(components, structure, time=1000, **more):
    head = {"format": "fmea-rbd", "version": 1, "title": "", "time": time}
    return head | {"components": components, "structure": structure, **more}


def standby(units, time=1000, **switch):
    components = {f"U{number}": unit for number, unit in enumerate(units)}
    return document(components, {"standby": {"of": list(components), **switch}}, time)


def solved(data, further=True):
    return solve(parse_diagram(data), further=further)


def close(expected, rel=1e-9):
    return approx(expected, rel=rel, abs=0)


def mean_of(unit):
    if life := unit.get("weibull"):
        return life["scale"] * math.gamma(1 + 1 / life["shape"])
    return 1 / unit["failure_rate"]


@pytest.mark.parametrize("seed", SEEDS)
def test_equal_rates_give_the_erlang_distribution(seed):
    rng = Random(seed)
    count, each = rng.randint(2, 8), 10 ** rng.uniform(-5, -2)
    switch = rng.choice((1, rng.random()))
    solution = solved(standby([rate(each)] * count, switch=switch))
    terms = ((switch * each * 1000) ** n / math.factorial(n) for n in range(count))
    assert solution.chance.works == close(math.exp(-each * 1000) * sum(terms), 1e-12)
    assert solution.mttf == close(sum(switch**n for n in range(count)) / each)


@pytest.mark.parametrize("ratio", [1 + 1e-13, 1 - 1e-7, 1.5, 0.01, 1e6, 1e-9, 1e14])
@pytest.mark.parametrize("first", [1e-12, 1e-4, 0.02])
@pytest.mark.parametrize("switch", [1, 0.999999999999, 0.9, 0])
def test_two_rates_keep_their_digits_however_near_or_far_apart(first, ratio, switch):
    second = first * ratio
    with localcontext(prec=120):
        a, b, p = Decimal(first), Decimal(second), Decimal(str(switch))
        works = (-a * 1000).exp() + p * a / (b - a) * ((-a * 1000).exp() - (-b * 1000).exp())
        expected = float(1 - works), float(works)
    chance = solved(standby([rate(first), rate(second)], switch=switch), further=False).chance
    assert chance == close(expected, 1e-11)


@pytest.mark.parametrize("shape", [0.02, 0.1, 0.5, 0.9, 1, 2, 3.7, 40, 1000])
def test_a_weibull_life_has_the_textbook_reliability_and_mean(shape):
    solution = solved(document({"A": weibull(shape, 1010)}, "A"))
    assert solution.chance.works == close(math.exp(-((1000 / 1010) ** shape)))
    assert solution.mttf == close(1010 * math.gamma(1 + 1 / shape))


@pytest.mark.parametrize("seed", SEEDS)
def test_weibull_lives_of_one_shape_in_series_are_a_weibull_life(seed):
    rng = Random(seed)
    shape, scales = 10 ** rng.uniform(-0.7, 1), [10 ** rng.uniform(1, 6) for _ in range(3)]
    components = {name: weibull(shape, scale) for name, scale in zip("ABC", scales, strict=True)}
    scale = sum(one**-shape for one in scales) ** (-1 / shape)
    solution = solved(document(components, {"series": list("ABC")}))
    assert solution.mttf == close(mean_of(weibull(shape, scale)))


@pytest.mark.parametrize("time", [1e-3, 1000, 30000])
def test_weibull_units_of_shape_one_agree_with_constant_rates(time):
    scales = [500, 2000, 2000, 30]
    by_rates, by_weibull = (
        solved(standby(units, time, switch=1), further=False).chance
        for units in ([rate(1 / one) for one in scales], [weibull(1, one) for one in scales])
    )
    assert by_weibull == close(by_rates, 1e-7)


@pytest.mark.parametrize("shapes", [(2, 3), (0.5, 0.7), (8, 8), (2, 0.8, 1.5)])
def test_weibull_units_keep_a_tiny_unreliability(shapes):
    """While every hazard is tiny, the convolution is a Dirichlet integral."""
    time = 1e-12 ** (1 / min(shapes))
    expected = math.prod(math.gamma(1 + shape) * time**shape for shape in shapes)
    chance = solved(standby([weibull(shape, 1) for shape in shapes], time), further=False).chance
    assert chance.fails == close(expected / math.gamma(1 + sum(shapes)), 1e-7)


def random_units(rng, count):
    def unit():
        scale = 10 ** rng.uniform(2.3, 3.3)
        return rng.choice((rate(1 / scale), *[weibull(10 ** rng.uniform(-0.4, 0.8), scale)] * 2))

    return [unit() for _ in range(count)]


def simulated_life(rng, units, switch):
    total = 0
    for unit in units:
        life = unit.get("weibull") or {"shape": 1, "scale": 1 / unit["failure_rate"]}
        total += rng.weibullvariate(life["scale"], life["shape"])
        if rng.random() >= switch:
            break
    return total


@pytest.mark.parametrize("seed", SEEDS)
def test_standby_agrees_with_a_simulation_and_the_means_of_its_units(seed):
    rng, runs = Random(seed), 20_000
    units, switch = random_units(rng, 2 + seed % 2), rng.choice((1, 0.8))
    solution = solved(standby(units, switch=switch))
    lives = [simulated_life(rng, units, switch) for _ in range(runs)]
    for time, works in [(1000, solution.chance.works), *solution.curve[10::30]]:
        share = sum(life > time for life in lives) / runs
        assert share == approx(works, abs=4 * math.sqrt(works * (1 - works) / runs) + 1 / runs)
    assert solution.mttf == close(sum(switch**n * mean_of(u) for n, u in enumerate(units)), 1e-7)


@pytest.mark.parametrize("first", [rate(1e-3), weibull(1, 1000)])
def test_a_spare_that_never_fails_leaves_only_the_switch(first):
    solution = solved(standby([first, rate(0), rate(1)], switch=0.9))
    assert solution.chance.fails == close(0.1 * -math.expm1(-1))
    assert solution.mttf is None


@pytest.mark.parametrize("seed", SEEDS)
def test_availability_goes_through_the_structure_of_a_bridge(seed):
    rng, paths = Random(seed), ["AB", "CD", "AED", "CEB"]
    times = {name: (10 ** rng.uniform(2, 9), rng.uniform(1, 99)) for name in "ABCDE"}
    down = 0
    for state in product((True, False), repeat=5):
        up = {name for name, works in zip(times, state, strict=True) if works}
        if not any(up >= set(path) for path in paths):
            down += math.prod(pair[name not in up] / sum(pair) for name, pair in times.items())
    components = {name: rate(1 / mttf, mttr=mttr) for name, (mttf, mttr) in times.items()}
    solution = solved(document(components, {"parallel": [{"series": list(p)} for p in paths]}))
    assert solution.as_data()["availability"] == close(1 - down, 1e-14)
    assert solution.long_run.fails == close(down)


def test_there_is_no_availability_with_standby_or_without_every_repair_time():
    units = [rate(1e-3, mttr=5), rate(1e-3, mttr=5)]
    assert solved(standby(units)).availability is None
    partly = document({"A": units[0], "B": rate(1e-3)}, {"series": ["A", "B"]})
    assert solved(partly).availability is None


def plant(**more):
    components = {"M": weibull(2, 2000), "A": rate(0.001), "B": rate(0.001)} | more
    group = {"standby": {"of": ["A", "B"], "switch": 0.9}}
    return document(components, {"series": ["M", group, *more]})


def test_the_working_shows_each_life_and_the_tree_shows_standby_as_one_event():
    data = solved(plant()).as_data()
    assert [(step["name"], step["formula"], step["numbers"]) for step in data["steps"]] == [
        ("M", "exp(−(t / η)^β)", "exp(−(1000 / 2000)^2)"),
        ("G1", "exp(−λt) · (1 + p · λt)", "exp(−1) · (1 + 0.9 · 1)"),
        ("G2", "M · G1", "0.7788 · 0.699"),
    ]
    assert data["steps"][-1]["value"] == close(data["reliability"])
    assert data["fault_tree"] == {"or": ["M", "A → B"]}
    assert sorted(data["cut_sets"]) == [["A → B"], ["M"]]
    assert data["importance"]["A → B"] == close(math.exp(-0.25))


def test_the_working_of_weibull_units_adds_up_the_chances_that_each_is_running():
    [step] = solved(standby([weibull(1, 1000)] * 3, switch=0.5), further=False).steps
    assert step.formula == "q(U0) + p · q(U1) + p² · q(U2)"
    assert step.numbers == "0.3679 + 0.5 · 0.3679 + 0.5² · 0.1839"


def test_an_unknown_is_found_beside_standby_even_if_it_has_the_name_of_the_event():
    solution = solved(plant(**{"A → B": {"unknown": True}}) | {"target": 0.5})
    assert solution.components["A → B"].works == close(0.5 / (math.exp(-1.25) * 1.9))
    assert [step.name for step in solution.steps] == ["M", "G1", "G2", "A → B"]


@pytest.mark.parametrize("each", [1e-15, 1e-3, 0.2])
def test_a_diagram_without_its_standby_has_the_same_result(each):
    diagram = parse_diagram(standby([rate(each)] * 2))
    plain = without_standby(diagram)
    assert list(plain.components) == ["U0 → U1"]
    assert solve(plain).chance == close(solve(diagram).chance, 1e-14)


@pytest.mark.parametrize(
    "data",
    [
        plant(),
        plant(C=rate(0.5, mttr=8)),
        plant(C=rate("", mttr="soon")),
        plant(C=weibull("", "")),
        standby([rate(1), rate(2)]),
    ],
)
def test_a_document_is_written_as_it_was_read(data):
    assert diagram_data(parse_diagram(data)) == data


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (plant(C=weibull(0, 5)), "components.C.weibull.shape: 0 is out of range"),
        (plant(C=weibull(-2, 5)), "components.C.weibull.shape: -2 is out of range"),
        (plant(C=weibull(2, 0)), "components.C.weibull.scale: 0 is out of range"),
        (plant(C=weibull(2, True)), "components.C.weibull.scale: "),
        (plant(C={"weibull": {"shape": 2}}), "components.C.weibull.scale: "),
        (plant(C={"weibull": 2}), "components.C.weibull: "),
        (plant(C=weibull(2, 5) | rate(1)), "components.C: Give only one of"),
        (plant(C=rate(1, mttr=0)), "components.C.mttr: 0 is out of range"),
        (plant(C={"reliability": 0.9, "mttr": 4}), "components.C.mttr: A repair time needs"),
        (plant(C=weibull(2, 5) | {"mttr": 4}), "components.C.mttr: A repair time needs"),
        (plant(A=rate(1)), "components.A: A standby unit cannot be used twice"),
        (standby([rate(1), {"reliability": 0.9}]), "components.U1: A standby unit needs a life"),
        (standby([rate(1), {"unknown": True}]), "components.U1: A standby unit needs a life"),
        (standby([rate(1)] * 2, switch=1.1), "structure.standby.switch: 1.1 is not between"),
        (standby([rate(1)] * 2, switch=-0.1), "structure.standby.switch: -0.1 is not between"),
        (standby([rate(1)] * 2, switch=[]), "structure.standby.switch: "),
        (standby([rate(1)] * 2, swich=1), "structure.standby: This must have the key of"),
        (standby([rate(1)] * 101), "structure.standby.of: A standby group can have at most 100"),
        (
            document({"A": rate(1)}, {"standby": {"of": ["A", {"series": ["A", "A"]}]}}),
            "structure.standby.of: A standby unit must be a single component",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(data, message):
    with pytest.raises(Refusal) as refused:
        values_of(parse_diagram(data), complete=False)
    assert message in str(refused.value)
