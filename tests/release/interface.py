"""Describes what other people's programs can rely on: modules, names, arguments, routes and flags.

To record a release, run this file with that release's Python, in that release's checkout:

    .venv/bin/python PATH/TO/interface.py > PATH/TO/interfaces/COMMIT.json

A record is never edited or made again.
"""

import ast
import inspect
import json
import os
import sys
from importlib import import_module
from pathlib import Path

import django
from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver

PACKAGES = ("fmea_site", "fmea_common", "scales", "worksheets", "reliability", "classroom")
HTTP_METHODS = ("get", "post", "put", "patch", "delete")


def arguments_of(function):
    """Each argument as `name`, or `name=` if it has a default; `/` and `*` as in a `def`."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    bare = [
        parameter.replace(
            annotation=parameter.empty,
            default=parameter.empty if parameter.default is parameter.empty else 0,
        )
        for parameter in parameters
    ]
    return str(inspect.Signature(bare)).replace("=0", "=")


def defined_names(statements):
    """The public names that these statements define. Imported names belong to their own module."""
    for statement in statements:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names = [statement.name]
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            targets = getattr(statement, "targets", None) or [statement.target]
            parts = [part for target in targets for part in getattr(target, "elts", [target])]
            names = [part.id for part in parts if isinstance(part, ast.Name)]
        else:
            names = []
        yield from ((name, statement) for name in names if not name.startswith("_"))


def describe_names(owner, statements, prefix=""):
    for name, statement in defined_names(statements):
        value = getattr(owner, name, None)
        is_callable = isinstance(statement, ast.FunctionDef | ast.ClassDef)
        yield prefix + name, arguments_of(value) if is_callable else None
        if isinstance(statement, ast.ClassDef) and not prefix:
            members = dict(describe_names(value, statement.body, f"{name}."))
            # Django takes Meta off a model. The stored columns have a test of their own.
            members.pop(f"{name}.Meta", None)
            yield from members.items()


def modules():
    described = {}
    for path in sorted(path for package in PACKAGES for path in Path(package).rglob("*.py")):
        if "migrations" not in path.parts and path.stem != "__main__":
            name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
            statements = ast.parse(path.read_text("utf-8")).body
            described[name] = dict(describe_names(import_module(name), statements))
    return described


def methods_of(view):
    """The HTTP methods that a view takes, as far as its class or its decorators say."""
    if view_class := getattr(view, "view_class", None):
        return [method for method in HTTP_METHODS if hasattr(view_class, method)]
    while inspect.isfunction(view):
        if listed := inspect.getclosurevars(view).nonlocals.get("request_method_list"):
            return [method for method in HTTP_METHODS if method.upper() in listed]
        view = getattr(view, "__wrapped__", None)
    return ["get"]


def routes(patterns=None, path="", namespace=""):
    """Each as `METHOD path name`. Django's admin answers for its own inner addresses."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        whole = path + str(pattern.pattern)
        if not isinstance(pattern, URLResolver):
            for method in methods_of(pattern.callback):
                yield f"{method.upper()} /{whole} {namespace}{pattern.name}"
        elif pattern.namespace != "admin":
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from routes(pattern.url_patterns, whole, inner)
        else:
            yield f"GET /{whole} admin:index"


def commands():
    """The flags and arguments of our commands. `!` marks one that must be given."""
    described = {}
    for name, app in sorted(get_commands().items()):
        if app.split(".")[0] in PACKAGES:
            actions = load_command_class(app, name).create_parser("fmea", name)._actions
            described[name] = [
                flag + "!" * action.required
                for action in actions
                for flag in action.option_strings or [action.dest]
            ]
    return described


def variables():
    """The environment variables that the settings read."""
    return sorted(import_module("fmea_site.environment").NAMES)


if __name__ == "__main__":
    sys.path[0] = str(Path.cwd())
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    record = {"modules": modules(), "routes": sorted(routes()), "commands": commands()}
    json.dump(record | {"variables": variables()}, sys.stdout, indent=1)
    print()
