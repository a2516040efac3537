"""What an instructor should look at before grading a hand-in. A flag proves nothing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.contrib.auth.base_user import AbstractBaseUser
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from classroom.models import Assignment, Authorship, Fingerprint, OriginalFile, Submission
from classroom.submissions.fingerprints import fingerprint, fingerprint_of, is_sheet
from classroom.submissions.matches import Match, matches_for
from classroom.submissions.own_work import Sign
from fmea_common.language import Language
from worksheets.examples import example

__all__ = ["Flag", "fingerprint", "flags_on", "section_titles", "withholds_suggestion"]


@dataclass(frozen=True)
class Flag:
    kind: str  # "filler", "example", "similar" or "wrong_rpn"
    message: str  # may name another hand-in's authors
    nameless: str  # the same with no person's name
    url: str  # the evidence: a place on the review page, or a comparison page


def flags_on(submission: Submission, viewer: AbstractBaseUser) -> list[Flag]:
    """Only for the course's instructors, and with matches only from courses that they teach."""
    if not is_sheet(submission):
        return []
    taught = Assignment.objects.filter(course__instructors=viewer.pk, kind="fmea")
    assignments = list(taught.order_by().values_list("pk", flat=True))
    if submission.assignment_id not in assignments:
        return []
    data = fingerprint_of(submission)
    flags = []
    if sign := data["signs"].get("filler"):
        flags.append(_filler(sign))
    if sign := data["signs"].get("example"):
        flags.append(_example(submission, sign))
    flags += _similar(submission, matches_for(submission, data, assignments))
    return [*flags, *_wrong_rpns(submission)]


def withholds_suggestion(submission: Submission) -> bool:
    """Whether it is flagged `filler` or `example`."""
    if not is_sheet(submission):
        return False
    stored = Fingerprint.objects.filter(pk=submission.pk)
    signs = stored.values_list("data__signs", flat=True).first()
    return bool(fingerprint_of(submission)["signs"] if signs is None else signs)


def section_titles() -> dict[str, str]:
    return {
        "table": _("Table"),
        "explanation": _("Explanation"),
        "rpn_comment": _("Comment on the RPNs"),
        "texts": _("Texts"),
    }


def _listed(percents: Mapping[str, int]) -> str:
    titles = section_titles().items()
    return ", ".join(f"{title} {percents[name]}%" for name, title in titles if name in percents)


def _filler(sign: Sign) -> Flag:
    if sign.get("explanation"):
        message = _("The explanation looks like placeholder text.")
    else:
        message = _("Texts that look like placeholders: %(count)s of %(texts)s.") % sign
    url = f"#row-{sign['row']}" if sign.get("row") else "#explanation"
    return Flag("filler", message, message, url)


def _taken_from_example(percents: Mapping[str, int]) -> str:
    if "texts" not in percents:
        return _("%(table)d%% of the table comes from the built-in example “%(title)s”.")
    if "table" not in percents:
        return _("%(texts)d%% of the long texts comes from the built-in example “%(title)s”.")
    return _(
        "%(table)d%% of the table and %(texts)d%% of the long texts come from "
        "the built-in example “%(title)s”."
    )


def _example(submission: Submission, sign: Sign) -> Flag:
    if sign.get("starter"):
        message = _("This is the starter sheet with next to nothing added.")
    else:
        known: dict[str | None, Language] = {"sr": "sr", "sr-latn": "sr-latn"}
        title = example(sign["key"], known.get(get_language(), "en")).title
        message = _taken_from_example(sign["percents"]) % (sign["percents"] | {"title": title})
    return Flag("example", message, message, reverse("classroom:example", args=[submission.pk]))


def _similar(submission: Submission, matches: list[Match]) -> Iterator[Flag]:
    names = defaultdict(list)
    authors = Authorship.objects.filter(submission__in=[one.other for one in matches])
    for author in authors.select_related("entry__user"):
        names[author.submission_id].append(str(author.entry))
    for match in matches:
        other, there = match.other, match.other.assignment
        details = {
            "names": ", ".join(names[other.pk]),
            "where": "" if there == submission.assignment else f" ({there.course}, {there})",
            "shares": _listed({name: round(100 * one) for name, one in match.shares.items()}),
        }
        yield Flag(
            "similar",
            _("Similar to the hand-in of %(names)s%(where)s: %(shares)s.") % details,
            _("Similar to another hand-in%(where)s: %(shares)s.") % details,
            reverse("classroom:similar", args=[submission.pk, other.pk]),
        )


def _wrong_rpns(submission: Submission) -> Iterator[Flag]:
    original = OriginalFile.objects.filter(pk=submission.pk)
    if count := (original.values_list("findings", flat=True).first() or {}).get("wrong_rpns"):
        message = _("RPNs in the file that are not the product of their ratings: %(count)s.") % {
            "count": count
        }
        yield Flag("wrong_rpn", message, message, "#original")
