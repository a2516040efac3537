"""`fmea rbd`. A fault tree is solved without Django or pydantic, which take longer to import."""

import sys
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fmea_common.errors import Refusal
from fmea_common.input_files import reading
from fmea_common.translation import gettext as _
from fmea_common.translation import start_django
from reliability.formats.open_psa import MISSION_HOURS, read_files
from reliability.formats.open_psa.parsing import is_xml
from reliability.working.outcome import Solution, solve_tree

HELP = "Solve a diagram document, or a fault tree in one or more Open-PSA XML files."
LISTED = 10


def hours(text: str) -> float:
    if text.isascii() and text.isdigit() and len(text) < 20:
        return float(text)
    start_django()
    from reliability.domain.values import amount

    return float(amount(text))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path)
    parser.add_argument(
        "more_files", type=Path, nargs="*", default=(), help="the rest of a fault tree"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, at full precision")
    parser.add_argument("--only-probability", action="store_true")
    parser.add_argument(
        "--time", type=hours, default=MISSION_HOURS, help="a fault tree's mission time"
    )
    parser.add_argument("--top", help="a fault tree's top gate, if it has several")


def run(arguments: Sequence[str]) -> bool:
    """False, with nothing done, if there are options that only Django's command knows."""
    parser = ArgumentParser("fmea rbd", description=HELP)
    add_arguments(parser)
    options, unknown = parser.parse_known_args(arguments)
    if not unknown:
        print(answer(options.file, vars(options)))
    return not unknown


def answer(file: Path, options: Mapping[str, Any]) -> str:
    """Raises Refusal."""
    further = not options["only_probability"]
    if more_files := options.get("more_files"):
        solution = _solve_tree(list(map(_part_of_tree, (file, *more_files))), options, further)
    else:
        with reading(file) as content:
            if is_xml(content):
                solution = _solve_tree([(str(file), content)], options, further)
            else:
                solution = _solve_diagram(content, further)
    if not options["json"]:
        return _in_words(solution)
    import json

    return json.dumps(solution.as_data(), ensure_ascii=False)


def _part_of_tree(file: Path) -> tuple[str, bytes]:
    with reading(file) as content:
        if not is_xml(content):
            raise Refusal(_("These files cannot be opened together. Choose one at a time."))
        return str(file), content


def _solve_tree(
    files: Sequence[tuple[str, bytes]], options: Mapping[str, Any], further: bool
) -> Solution:
    model = read_files(files, options["time"], options["top"])
    for remark in model.remarks:
        print(remark, file=sys.stderr)
    return solve_tree(model, further=further)


def _solve_diagram(content: bytes, further: bool) -> Solution:
    start_django()
    from reliability.formats.json_file import read_diagram_file
    from reliability.working.solution import solve

    return solve(read_diagram_file(content), working=further, further=further)


def _in_words(solution: Solution) -> str:
    from reliability.domain.figures import fails, needs_precision, shown, works

    lines = [
        " = ".join(filter(None, (one.name, one.formula, one.numbers, one.result)))
        + (f"   ({one.note})" if one.note else "")
        for one in solution.steps or ()
    ]
    precise = needs_precision(len(solution.components))
    facts = {
        _("Reliability"): works(solution.chance, precise=precise),
        _("Unreliability"): fails(solution.chance, precise=precise),
    }
    if solution.unknown:
        facts[solution.unknown] = works(solution.components[solution.unknown])
    if solution.mttf:
        facts["MTTF"] = f"{shown(solution.mttf, digits=True)} h"
    if solution.long_run:
        facts[_("Availability")] = works(solution.long_run)
    if solution.cut_sets:
        shortest = " ".join(f"{{{', '.join(one)}}}" for one in solution.cut_sets.shortest[:LISTED])
        more = " …" if solution.cut_sets.count > LISTED else ""
        facts[_("Minimal cut sets")] = f"{solution.cut_sets.count}: {shortest}{more}"
    if solution.importance:
        ranked = sorted(solution.importance.items(), key=lambda one: -one[1])[:LISTED]
        facts[_("Importance")] = "; ".join(f"{name} {shown(value)}" for name, value in ranked)
    return "\n".join([*lines, *(f"{name}: {value}" for name, value in facts.items())])
