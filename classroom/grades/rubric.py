"""The rubric: five criteria that follow the course's brief, or formerly one for each rule."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from django.utils.translation import gettext as _

from fmea_common.validation import Frozen
from worksheets.analysis.checklist import Settings, rule_titles

HALF, SENSE = Decimal("0.5"), "sense"
# The checklist's rules behind each criterion. Only a person can judge the sense.
BRIEF = {
    "structure": ("parts", "functions", "causes"),
    "rated": ("ratings", "rerated"),
    "measures": ("action", "high_risks", "acceptable", "rationale"),
    "texts": ("explanation", "rpn_comment"),
}


class Rubric(Frozen):
    weights: dict[str, int] = {}  # by rule or criterion; one that is not named weighs 1
    own: tuple[tuple[str, int], ...] = ()  # each a text and a weight
    follows_brief: bool = False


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
    return _rounded(sum((one.share for one in judged if one.met), Decimal(0)))


@dataclass(frozen=True)
class Score:
    """A criterion of either kind of rubric, with its points."""

    key: str
    title: str
    most: Decimal
    proposed: Decimal | None  # by the checklist; None if only a person can judge it
    given: Decimal | None
    rules: tuple[str, ...] = ()

    @property
    def earned(self) -> Decimal | None:
        return self.proposed if self.given is None else min(self.given, self.most)

    @property
    def steps(self) -> list[Decimal]:
        return sorted({*(HALF * half for half in range(int(self.most / HALF) + 1)), self.most})

    def nearest_step(self, points: Decimal) -> Decimal:
        return min(reversed(self.steps), key=lambda step: abs(step - points))


def brief_titles() -> dict[str, str]:
    return {
        "structure": _("Parts, functions and causes"),
        "rated": _("Ratings, before and after the measures"),
        "measures": _("Measures for the high risks, with reasons"),
        "texts": _("Explanation and comment on the RPNs"),
        SENSE: _("The analysis makes sense"),
    }


def _shared_out(points: Decimal, weights: Mapping[str, int]) -> dict[str, Decimal]:
    """In half points, by largest remainder. What is left of a half goes to the sense."""
    halves, total = int(points / HALF), sum(weights.values())
    whole = {key: halves * weight // total for key, weight in weights.items()}
    order = sorted(weights, key=lambda key: (-(halves * weights[key] % total), key != SENSE))
    for key in order[: halves - sum(whole.values())]:
        whole[key] += 1
    shares = {key: HALF * count for key, count in whole.items()}
    return shares | {SENSE: shares[SENSE] + points - HALF * halves}


def scores(
    rubric: Rubric,
    settings: Settings,
    points: Decimal,
    passed: Collection[str],
    ticks: Mapping[str, bool],
    given: Mapping[str, str],
) -> list[Score]:
    """The checklist proposes all of a criterion, half of it if half its rules pass, or nothing."""
    if not rubric.follows_brief:
        shares = [
            (one, _rounded(one.share)) for one in criteria(rubric, settings, points, passed, ticks)
        ]
        return [
            Score(one.key, one.title, share, share * one.met, None, (one.key,))
            for one, share in shares
        ]
    titles = brief_titles() | {f"own:{text}": text for text, _weight in rubric.own}
    rules = {
        key: tuple(r for r in BRIEF.get(key, ()) if r not in settings.switched_off)
        for key in titles
    }
    weights = {key: rubric.weights.get(key, 1) for key in BRIEF if rules[key]}
    weights[SENSE] = max(1, rubric.weights.get(SENSE, 1))
    weights |= {f"own:{text}": weight for text, weight in rubric.own}
    found = []
    for key, most in _shared_out(points, weights).items():
        results = {rule: ticks.get(rule, rule in passed) for rule in rules[key]}
        # With no high risk, two rules for measures pass idly, and would reward rating all low.
        met = sum(results.values()) if results.get("action", True) else 0
        part = most if met == len(rules[key]) else HALF * int(most) * (2 * met >= len(rules[key]))
        own = Decimal(given[key]) if key in given else None
        if most or key == SENSE:
            found.append(
                Score(key, titles[key], most, part if rules[key] else None, own, rules[key])
            )
    return found


def _rounded(points: Decimal) -> Decimal:
    return points.quantize(Decimal("0.01"), ROUND_HALF_UP)
