import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from reliability.domain.values import amount, fails, shown, works
from reliability.formats.json_file import parse_diagram
from reliability.formats.open_psa import MISSION_HOURS, read_open_psa
from reliability.opening import is_xml
from reliability.working.solution import Solution, solve, solve_tree
from worksheets.imports.files import reading
from worksheets.imports.readers.json_file import parse_json

LISTED = 10


def hours(text: str) -> float:
    return float(amount(text))


class Command(BaseCommand):
    help = "Solve a diagram document, or a fault tree in Open-PSA XML."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--json", action="store_true", help="print JSON, at full precision")
        parser.add_argument("--only-probability", action="store_true")
        parser.add_argument(
            "--time", type=hours, default=MISSION_HOURS, help="a fault tree's mission time"
        )
        parser.add_argument("--top", help="a fault tree's top gate, if it has several")

    def handle(self, *args: Any, file: Path, **options: Any) -> str:
        more = not options["only_probability"]
        with reading(file) as content:
            if is_xml(content):
                solution = solve_tree(
                    read_open_psa(content, options["time"], options["top"]), further=more
                )
            else:
                solution = solve(parse_diagram(parse_json(content)), working=more, further=more)
        return (
            json.dumps(solution.as_data(), ensure_ascii=False)
            if options["json"]
            else _in_words(solution)
        )


def _in_words(solution: Solution) -> str:
    lines = [
        " = ".join(filter(None, (one.name, one.formula, one.numbers, one.result)))
        + (f"   ({one.note})" if one.note else "")
        for one in solution.steps or ()
    ]
    facts = {_("Reliability"): works(solution.chance), _("Unreliability"): fails(solution.chance)}
    if solution.unknown:
        facts[solution.unknown] = works(solution.components[solution.unknown])
    if solution.mttf:
        facts["MTTF"] = f"{shown(solution.mttf, digits=True)} h"
    if solution.cut_sets:
        shortest = " ".join(f"{{{', '.join(one)}}}" for one in solution.cut_sets.shortest[:LISTED])
        more = " …" if solution.cut_sets.count > LISTED else ""
        facts[_("Minimal cut sets")] = f"{solution.cut_sets.count}: {shortest}{more}"
    if solution.importance:
        ranked = sorted(solution.importance.items(), key=lambda one: -one[1])[:LISTED]
        facts[_("Importance")] = "; ".join(f"{name} {shown(value)}" for name, value in ranked)
    return "\n".join([*lines, *(f"{name}: {value}" for name, value in facts.items())])
