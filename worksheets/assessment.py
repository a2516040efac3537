"""Everything that is computed for one cause. It is computed here alone, and never stored."""

from dataclasses import dataclass

from scales.risk import rpn
from scales.scale_set import Band, ScaleSet
from worksheets.document import Cause, Round


@dataclass(frozen=True, slots=True)
class RoundRisk:
    round: Round
    number: int
    rpn_before: int | None
    rpn: int | None
    band: Band | None


@dataclass(frozen=True, slots=True)
class Risk:
    rpn: int | None = None
    band: Band | None = None
    rounds: tuple[RoundRisk, ...] = ()
    final_rpn: int | None = None  # of the last fully rated round, or else the first RPN
    final_band: Band | None = None


def assess(cause: Cause, severity: int | None, scales: ScaleSet) -> Risk:
    first = latest = rpn(cause.occurrence, severity, cause.detection)
    rounds = []
    for number, round_ in enumerate(cause.rounds, start=1):
        after = rpn(round_.occurrence, round_.severity, round_.detection)
        rounds.append(RoundRisk(round_, number, latest, after, scales.band_of(after)))
        latest = after or latest
    return Risk(first, scales.band_of(first), tuple(rounds), latest, scales.band_of(latest))


def band_key(band: Band | None) -> str | None:
    return band.key if band else None


def computed_keys(cause: Cause, risk: Risk) -> dict[str, dict[str, object]]:
    """The results as they appear in JSON, by the id of the node that each belongs to."""
    keys: dict[str, dict[str, object]] = {
        str(cause.id): {
            "rpn": risk.rpn,
            "band": band_key(risk.band),
            "final_rpn": risk.final_rpn,
            "final_band": band_key(risk.final_band),
        }
    }
    for after in risk.rounds:
        keys[str(after.round.id)] = {"rpn": after.rpn, "band": band_key(after.band)}
    return keys
