"""Write small Open-PSA models, and solve them."""

from reliability.formats.open_psa import read_files
from reliability.working.solution import solve_tree

TIME = "<system-mission-time/>"


def tag(tag_name, /, *children, **attributes):
    """A child that is a number becomes a constant."""
    inside = "".join(one if isinstance(one, str) else constant(one) for one in children)
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag_name}{given}>{inside}</{tag_name}>"


def constant(value):
    kind = {bool: "bool", int: "int", float: "float"}[type(value)]
    return tag(kind, value=str(value).lower())


def ref(name, kind="event"):
    return tag(kind, name=name)


def gate(name, formula, **attributes):
    return tag("define-gate", formula, name=name, **attributes)


def event(name, *value, **attributes):
    return tag("define-basic-event", *value, name=name, **attributes)


def house(name, *state):
    states = (tag("constant", value=str(one).lower()) for one in state)
    return tag("define-house-event", *states, name=name)


def parameter(name, value, **attributes):
    return tag("define-parameter", value, name=name, **attributes)


def group(name, model, members, total, factors):
    """The factors are by level."""
    return tag(
        "define-CCF-group",
        tag("members", *(ref(one, "basic-event") for one in members)),
        tag("distribution", total),
        tag("factors", *(tag("factor", one, level=level) for level, one in factors.items())),
        name=name,
        model=model,
    )


def tree(*definitions, name="T"):
    return tag("opsa-mef", tag("define-fault-tree", *definitions, name=name)).encode()


def data(*definitions):
    return tag("opsa-mef", tag("model-data", *definitions)).encode()


def alone(expression, *definitions):
    """A model whose top event is its one basic event."""
    return tree(gate("top", ref("a")), event("a", expression), *definitions)


def read(*contents, **options):
    return read_files([(f"{n}.xml", one) for n, one in enumerate(contents, 1)], **options)


def solved(*contents, **options):
    return solve_tree(read(*contents, **options))


def fails(*contents, **options):
    return solve_tree(read(*contents, **options), further=False).chance.fails
