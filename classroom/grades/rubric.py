"""The rubric: the checklist's rules and the instructor's own criteria, each with a weight."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from fmea_common.validation import Frozen
from worksheets.analysis.checklist import Settings, rule_titles


class Rubric(Frozen):
    weights: dict[str, int] = {}  # by rule; one that is not named weighs 1
    own: tuple[tuple[str, int], ...] = ()  # each a text and a weight


@dataclass(frozen=True)
class Criterion:
    key: str
    title: str
    share: Decimal  # of the assignment's points
    met: bool


def criteria(
    rubric: Rubric,
    settings: Settings,
    points: Decimal,
    passed: Collection[str],
    ticks: Mapping[str, bool],
) -> list[Criterion]:
    """A rule starts as the checklist found it, and the instructor's `ticks` overrule that."""
    weighed: list[tuple[str, str, int]] = [
        (rule, title, rubric.weights.get(rule, 1))
        for rule, title in rule_titles(settings).items()
        if rule not in settings.switched_off
    ]
    weighed += [(f"own:{text}", text, weight) for text, weight in rubric.own]
    total = sum(weight for _key, _title, weight in weighed) or 1
    return [
        Criterion(key, title, points * weight / total, ticks.get(key, key in passed))
        for key, title, weight in weighed
    ]


def suggested_points(judged: Collection[Criterion]) -> Decimal:
    earned = sum((one.share for one in judged if one.met), Decimal(0))
    return earned.quantize(Decimal("0.01"), ROUND_HALF_UP)
