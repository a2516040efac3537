"""Put the mistakes in an answer to a story into words."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from classroom.stories.answers import AnswerRow
from classroom.stories.marking import Confusion, Mistake, Result
from classroom.stories.story import COLUMNS, Story
from fmea_common.validation import excerpt
from scales.scale_set import rating_name
from worksheets.domain.headings import classroom_headings

MAX_NOTES = 100
# These say only that the work is not finished.
UNFINISHED = frozenset({"missing", "no_rating", "no_ratings", "no_rpn"})


@dataclass(frozen=True)
class Note:
    message: str
    row: int | None
    fields: tuple[str, ...]


def part_titles() -> dict[str, str]:
    return {"phrases": _("Phrases"), "ratings": _("Ratings"), "rpns": "RPN"}


def notes_on(story: Story, answer: Sequence[AnswerRow], result: Result) -> list[Note]:
    texts = _texts(story)

    def message(mistake: Mistake) -> str:
        if mistake.confusion.kind == "unknown" and mistake.row:
            typed = excerpt(getattr(answer[mistake.row - 1], mistake.fields[0]), 80)
            return _("“%(phrase)s” is not a phrase of the story.") % {"phrase": typed}
        return _in_words(mistake.confusion, story, texts)

    missing = [one.confusion.subject for one in result.mistakes if one.confusion.kind == "missing"]
    others = [one for one in result.mistakes if one.confusion.kind != "missing"][:MAX_NOTES]
    notes = [Note(message(one), one.row, one.fields) for one in others]
    if missing:
        phrases = "; ".join(sorted(texts[one] for one in missing))
        notes.append(Note(_("Still to be placed: %(phrases)s.") % {"phrases": phrases}, None, ()))
    return notes


def in_words(confusion: Confusion, story: Story) -> str:
    """Empty if it is about a phrase that the story no longer has."""
    texts = _texts(story)
    if confusion.kind in ("column", "parent", "rating") and confusion.subject not in texts:
        return ""
    return _in_words(confusion, story, texts)


def _texts(story: Story) -> dict[str, str]:
    return {id_: excerpt(text, 120) for id_, text in story.texts(get_language()).items()}


def _in_words(confusion: Confusion, story: Story, texts: dict[str, str]) -> str:
    kind, subject, other = confusion
    match kind:
        case "column" | "parent":
            return _misplaced(confusion, story, texts)
        case "swapped":
            names = {"first": rating_name(subject), "second": rating_name(other)}
            return _("%(first)s and %(second)s are swapped.") % names
        case "rating" | "no_rating":
            names = {"rating": rating_name(other), "phrase": texts[subject]}
            if kind == "no_rating":
                return _("%(rating)s is missing.") % names
            return _("%(rating)s for “%(phrase)s” is not the story’s.") % names
    return {
        "unknown": _("A cell holds words that are not a phrase of the story."),
        "no_ratings": _("The story rates this cause. Enter its ratings and its RPN."),
        "no_rpn": _("The RPN is missing. Multiply R1, R2 and R3."),
        "sum": _("The ratings are added up. The RPN is their product."),
        "rpn": _("The RPN is not R1 · R2 · R3."),
        "twice": _("This cause is rated once too often."),
        "unrated": _("A row has ratings, but no cause that the story rates."),
    }[kind]


def _misplaced(confusion: Confusion, story: Story, texts: dict[str, str]) -> str:
    paths = [path for path in story.paths if confusion.subject in path]
    at = paths[0].index(confusion.subject)
    names = {"phrase": texts[confusion.subject]}
    if confusion.kind == "parent":
        homes = (
            " › ".join(texts[one] for one in path[max(at - 2, 0) : at] if one) for path in paths
        )
        names["parent"] = " / ".join(dict.fromkeys(homes)) or "–"
        return _("“%(phrase)s” belongs under “%(parent)s”.") % names
    names["mode"] = texts[paths[0][COLUMNS.index("mode")]] or _("the failure")
    reason = {
        "part": _("“%(phrase)s” is the thing that has a job to do, so it is a part."),
        "function": _("“%(phrase)s” is what the part must do, so it is a function."),
        "mode": _("“%(phrase)s” is how the part fails, so it is a failure mode."),
        "effect": _("“%(phrase)s” is what follows from “%(mode)s”, so it is an effect."),
        "cause": _("“%(phrase)s” is the reason for “%(mode)s”, so it is a cause."),
    }[COLUMNS[at]]
    heading = {"heading": classroom_headings()[confusion.other]}
    return " ".join([reason % names, _("It does not go under “%(heading)s”.") % heading])
