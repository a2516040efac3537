"""Programs written against a release keep working: all that `interfaces/` records is there."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from tests.release import interface

RECORDS = sorted(Path(__file__).with_name("interfaces").glob("*.json"))


@pytest.fixture(params=RECORDS, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text("utf-8"))


def parse_arguments(text):
    namespace = {}
    exec(f"def function{text.replace('=', '=0')}: pass", namespace)
    return inspect.signature(namespace["function"])


def takes_the_same_calls(released, present):
    """Whether the shortest and longest calls of `released`, by name and by place, still bind."""
    before, now = parse_arguments(released).parameters.values(), parse_arguments(present)
    open_ended = {p.kind for p in before if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    if not open_ended <= {p.kind for p in now.parameters.values()}:
        return False
    named = [p for p in before if p.kind not in open_ended]
    for given in (named, [p for p in named if p.default is p.empty]):
        for by_place in (lambda p: p.kind == p.POSITIONAL_ONLY, lambda p: p.kind != p.KEYWORD_ONLY):
            placed = [p.name for p in given if by_place(p)]
            try:
                bound = now.bind(*placed, **{p.name: p.name for p in given if not by_place(p)})
            except TypeError:
                return False
            # Each value is its own released name, so a changed order shows.
            if any(bound.arguments.get(name, name) != name for name in placed):
                return False
    return True


def has_member(owner, name):
    """A field of a dataclass, a form or a pydantic model need not be an attribute of its class."""
    fields = (getattr(owner, kind, ()) for kind in ("model_fields", "base_fields"))
    annotated = (inspect.get_annotations(base) for base in getattr(owner, "__mro__", ()))
    return hasattr(owner, name) or any(name in names for names in (*fields, *annotated))


def broken_names(module_name, names):
    module = import_module(module_name)
    for dotted, released in names.items():
        class_name, _, name = dotted.rpartition(".")
        owner = getattr(module, class_name, None) if class_name else module
        if not has_member(owner, name):
            yield f"{module_name}.{dotted} is gone"
        elif released:
            present = interface.arguments_of(getattr(owner, name))
            if not (present and takes_the_same_calls(released, present)):
                yield f"{module_name}.{dotted} took {released}, and now takes {present}"


def test_the_first_release_is_on_record():
    assert "8d2db4e" in [path.stem for path in RECORDS]


def test_every_released_name_is_there_and_takes_the_same_calls(release):
    broken = [line for pair in release["modules"].items() for line in broken_names(*pair)]
    assert broken == []


def test_every_released_route_is_there_with_its_name_and_methods(release):
    assert set(release["routes"]) - set(interface.routes()) == set()


def test_every_released_command_takes_its_flags_and_demands_no_more(release):
    present = interface.commands()
    for name, flags in release["commands"].items():
        assert {flag.rstrip("!") for flag in flags} <= {flag.rstrip("!") for flag in present[name]}
        assert {flag for flag in present[name] if flag.endswith("!")} <= set(flags), name


def test_every_released_environment_variable_is_still_read(release):
    assert set(release["variables"]) - set(interface.variables()) == set()


@pytest.mark.parametrize(
    ("present", "compatible"),
    [
        ("(a, b=, *, c)", True),
        ("(a=, b=, d=, *, c=, e=)", True),
        ("(a, b=, c=)", True),
        ("(a, b, *, c)", False),
        ("(a, *, c)", False),
        ("(a, *, b=, c)", False),
        ("(b=, a=, *, c)", False),
        ("(a, renamed=, *, c)", False),
        ("(a, b=, *, c, demanded)", False),
    ],
)
def test_what_counts_as_a_break_of_arguments(present, compatible):
    assert takes_the_same_calls("(a, b=, *, c)", present) is compatible


def test_a_missing_function_field_or_argument_is_reported():
    released = {"no_such": "()", "ScaleSet.no_such": None, "built_in": "(key, more)", "tint": None}
    assert list(broken_names("scales.scale_set", released)) == [
        "scales.scale_set.no_such is gone",
        "scales.scale_set.ScaleSet.no_such is gone",
        "scales.scale_set.built_in took (key, more), and now takes (key)",
    ]
