"""Compute a cause's RPN, band and PPA. They are computed only here, and never stored."""

from dataclasses import dataclass

from scales.risk import action_priority, ppa, rating_needed, rpn
from scales.scale_set import Band, ScaleSet
from worksheets.domain.document import Cause, Measure, Round

RATINGS = ("occurrence", "severity", "detection")
Ratings = tuple[int | None, int | None, int | None]
UNRATED: Ratings = (None, None, None)


@dataclass(frozen=True, slots=True)
class RoundRisk:
    round: Round
    number: int
    ratings_before: Ratings
    rpn_before: int | None
    rpn: int | None
    band: Band | None

    def ppa_of(self, measure: Measure) -> int | None:
        return ppa(self.rpn_before, measure.efficiency, measure.cost)


@dataclass(frozen=True, slots=True)
class Risk:
    """The final state is that of the last fully rated round, or else the first."""

    rpn: int | None
    band: Band | None
    action_priority: str | None
    rounds: tuple[RoundRisk, ...]
    final_ratings: Ratings
    final_rpn: int | None
    final_band: Band | None

    @property
    def way_down(self) -> list[int]:
        return [one for one in (self.rpn, *(after.rpn for after in self.rounds)) if one]


def assess(cause: Cause, severity: int | None, scales: ScaleSet) -> Risk:
    latest: Ratings = (cause.occurrence, severity, cause.detection)
    first, priority = rpn(*latest), None
    if cause.occurrence and severity and cause.detection and scales.top == 10:
        priority = action_priority(cause.occurrence, severity, cause.detection)
    rounds = []
    for number, round_ in enumerate(cause.rounds, start=1):
        ratings = (round_.occurrence, round_.severity, round_.detection)
        after = rpn(*ratings)
        rounds.append(RoundRisk(round_, number, latest, rpn(*latest), after, scales.band_of(after)))
        latest = ratings if after else latest
    final = rpn(*latest)
    band, final_band = scales.band_of(first), scales.band_of(final)
    return Risk(first, band, priority, tuple(rounds), latest, final, final_band)


def ratings_needed(ratings: Ratings, scales: ScaleSet) -> dict[str, int | None] | None:
    """What each rating alone would have to reach. None while the risk is acceptable or unrated."""
    present = rpn(*ratings)
    if present is None or not scales.needs_action(present):
        return None
    return {
        name: rating and rating_needed(rating, present, scales.threshold)
        for name, rating in zip(RATINGS, ratings, strict=True)
    }


def band_key(band: Band | None) -> str | None:
    return band.key if band else None


def computed_keys(cause: Cause, risk: Risk, scales: ScaleSet) -> dict[str, dict[str, object]]:
    """The results as they appear in JSON, by the id of the node that each belongs to."""
    keys: dict[str, dict[str, object]] = {
        str(cause.id): {
            "rpn": risk.rpn,
            "band": band_key(risk.band),
            "action_priority": risk.action_priority,
            "final_ratings": dict(zip(RATINGS, risk.final_ratings, strict=True)),
            "final_rpn": risk.final_rpn,
            "final_band": band_key(risk.final_band),
            "ratings_needed": ratings_needed(risk.final_ratings, scales),
        }
    }
    for after in risk.rounds:
        keys[str(after.round.id)] = {
            "rpn": after.rpn,
            "band": band_key(after.band),
            "ratings_before": dict(zip(RATINGS, after.ratings_before, strict=True)),
            "ratings_needed": ratings_needed(after.ratings_before, scales),
        }
        keys |= {str(one.id): {"ppa": after.ppa_of(one)} for one in after.round.measures}
    return keys
