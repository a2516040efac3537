"""Generated models, solved by us and by SCRAM. Each holds many tops, so that SCRAM starts once."""

import random

import pytest
from pytest import approx

from reliability.domain.diagram import Component, Diagram
from reliability.domain.structure import Group, uses
from reliability.working.solution import solve
from tests.reliability.formats.scram import scram
from tests.reliability.formats.test_files import file_of
from tests.reliability.formats.writing_models import (
    TIME,
    data,
    event,
    gate,
    group,
    house,
    parameter,
    ref,
    solved,
    tag,
    tree,
)

pytestmark = pytest.mark.parametrize("seed", range(3))


@pytest.fixture
def compare(tmp_path):
    def both(*contents, hours=8760, cut_sets=False):
        paths = [tmp_path / f"{number}.xml" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        results = scram(*paths, hours=hours)
        assert results
        for top, (probability, products) in results.items():
            ours = solved(*contents, top=top, hours=hours)
            assert ours.chance.fails == approx(probability, rel=1e-5), top
            assert not cut_sets or ours.cut_sets.count == products, top

    return both


def one_top_each(expressions):
    return tree(
        *(
            gate(f"top-{name}", ref(name)) + event(name, expression)
            for name, expression in expressions.items()
        )
    )


def test_operations(seed, compare):
    rng = random.Random(seed)

    def small():
        return rng.choice([rng.uniform(0.1, 0.9), ref("p", "parameter")])

    single = "neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
    values = {name: tag(name, small()) for name in single.split()}
    for name in ("add", "sub", "mul", "div", "min", "max", "mean"):
        values[name] = tag(name, small(), small(), small())
    for name in ("eq", "df", "lt", "gt", "leq", "geq", "and", "or"):
        values[name] = tag("ite", tag(name, rng.randint(0, 1), rng.randint(0, 1)), 1, 2)
    cases = [tag("case", tag("not", rng.random() < 0.5), small()) for _ in range(2)]
    values["switch"] = tag("switch", *cases, tag("pi"))
    values["pow"] = tag("pow", small(), small())
    values["mod"] = tag("mod", rng.uniform(-50, 50), rng.uniform(2, 9))
    fitted = {name: tag("div", tag("add", one, 100), 300) for name, one in values.items()}
    compare(one_top_each(fitted), data(parameter("p", tag("div", 3, 7))))


def test_lives_and_distributions(seed, compare):
    """But not histograms: SCRAM does not read them as the format defines them."""
    rng = random.Random(seed)
    between, values = rng.uniform, {}
    for n in range(6):
        rate, repair = between(1e-5, 1e-3), between(1e-3, 0.1)
        times = between(100, 900), between(0, 3000)
        test = between(0, 0.1), between(1, 90), n % 2 == 0, between(0.5, 1), between(0, 0.1)
        values |= {
            f"weibull{n}": tag("Weibull", between(3e3, 3e4), between(0.5, 3), times[1], TIME),
            f"glm{n}": tag("GLM", rng.random(), rate, repair / 100, TIME),
            f"four{n}": tag("periodic-test", rate, *times, TIME),
            f"five{n}": tag("periodic-test", rate, repair, *times, TIME),
            f"eleven{n}": tag("periodic-test", rate, 3 * rate, repair, *times, *test, TIME),
            f"in-test{n}": tag(
                "periodic-test",
                rate,
                3 * rate,
                repair,
                *times,
                *test,
                n * times[0] + times[1] + 0.5,
            ),
        }
    values |= {
        "at-a-test": tag("periodic-test", 1e-4, 100, 50, 350),
        "uniform": tag("uniform-deviate", between(0, 0.1), between(0.2, 0.3)),
        "normal": tag("normal-deviate", between(0.2, 0.3), 0.01),
        "lognormal": tag("lognormal-deviate", between(1e-4, 1e-3), 3, 0.95),
        "of-normal": tag("lognormal-deviate", between(-9, -7), between(0.1, 1)),
        "gamma": tag("gamma-deviate", between(1, 3), between(1e-4, 1e-3)),
        "beta": tag("beta-deviate", between(1, 3), between(50, 90)),
    }
    compare(one_top_each(values), hours=between(2000, 9000))


def test_gates_house_events_and_private_names(seed, compare):
    rng = random.Random(seed)
    parts, names = [], ["on", "off"]
    for part in "ABC":
        inside = [event(name, rng.uniform(0.1, 0.9)) for name in "xy"]
        inside.append(gate("out", tag("or", ref("x"), ref("y"))))
        parts.append(tag("define-component", *inside, name=part, role="private"))
        names += [f"Plant.{part}.out", f"Plant.{part}.x"]
    tops = []
    for number, kind in enumerate(["and", "or", "nand", "nor", "xor", "atleast"] * 3):
        inputs = map(ref, rng.sample(names, 2 if kind == "xor" else 3))
        formula = tag(kind, *inputs, **({"min": 2} if kind == "atleast" else {}))
        tops.append(gate(f"top{number}", tag("or", formula, ref("z"))))
    states = data(house("on", True), house("off", False), event("z", 0.01))
    compare(tree(*tops), tree(*parts, name="Plant"), states)


def test_common_cause_groups(seed, compare):
    rng, definitions = random.Random(seed), []
    for number, model in enumerate(["beta-factor", "MGL", "alpha-factor", "phi-factor"] * 2):
        size = rng.randint(3, 5)
        members = [f"m{number}-{n}" for n in range(size)]
        factors = {level: rng.uniform(0.01, 0.2) for level in range(2, rng.randint(2, size) + 1)}
        if model == "beta-factor":
            factors = {size: factors[2]}
        elif model != "MGL":
            factors = {1: 1 - sum(factors.values())} | factors
        total = tag("exponential", rng.uniform(1e-6, 1e-4), TIME)
        vote = tag("atleast", *map(ref, members), min=rng.randint(2, size - 1))
        definitions += [gate(f"top{number}-{model}", vote)]
        definitions += [group(f"G{number}", model, members, total, factors)]
    compare(tree(*definitions), cut_sets=True)


def entangled(rng):
    """A vote over few components, so that many of its members are the same or nearly so."""

    def block(depth):
        if depth < 2 and (not depth or rng.random() < 0.6):
            return rng.choice("ABCD")
        members = tuple(block(depth - 1) for _ in range(rng.randint(2 + (depth == 2), 5)))
        kind = "k_of_n" if depth == 2 else rng.choice(["series", "parallel", "k_of_n"])
        return Group(kind, members, rng.randint(2, len(members)) if kind == "k_of_n" else 0)

    structure = Group("series", (block(2), Group("standby", ("S1", "S2"), switch=0.9)))
    components = {
        name: Component(kind="weibull", shape=str(rng.randint(1, 3)), value=f"{n + 2}00")
        for n, name in enumerate(uses(structure))
    }
    return Diagram(time="100", components=components, structure=structure)


def test_exports_with_repeats_in_a_vote_weibull_lives_and_standby(seed, tmp_path):
    rng = random.Random(seed)
    for _ in range(8):
        diagram = entangled(rng)
        (path := tmp_path / "tree.xml").write_bytes(file_of(diagram, "xml"))
        ours = solve(diagram, working=False, further=False).chance.fails
        assert scram(path)["system-fails"][0] == approx(ours, rel=1e-5)
