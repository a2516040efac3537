"""Make a story from a sheet: write a first text, and check one that an instructor has reworded."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from random import Random

from django.utils import translation
from django.utils.translation import gettext as _

from classroom.stories.story import (
    COLUMNS,
    MARK,
    RATINGS,
    Ratings,
    Story,
    Telling,
    Texts,
    mark_of,
    phrase_key,
)
from fmea_common.errors import Refusal
from fmea_common.validation import excerpt
from scales.scale_set import SYMBOLS
from worksheets.domain.document import Document
from worksheets.domain.headings import classroom_headings
from worksheets.domain.rows import Row, rows_of

MAX_ROWS = 100


def _cell(row: Row, column: str) -> str:
    names = {"heading": classroom_headings()[column], "row": row.number}
    return _("%(heading)s, row %(row)s") % names


def _right_sheet(rows: Sequence[Row]) -> dict[Texts, Ratings]:
    """A row keeps its ratings if it has a cause and all three. A row that stands twice is one."""
    first_seen: dict[str, tuple[Row, str, str]] = {}
    found: dict[Texts, Ratings] = {}
    for row in rows:
        texts = []
        for column in COLUMNS:
            text = getattr(row, column).text.strip()
            other, its_column, text = first_seen.setdefault(phrase_key(text), (row, column, text))
            if text and its_column != column:
                message = _("%(cell)s: “%(text)s” also stands in “%(other)s”. Reword one of them.")
                cells = {"cell": _cell(row, column), "other": _cell(other, its_column)}
                raise Refusal(message % (cells | {"text": excerpt(text, 60)}))
            texts.append(text)
        given = tuple(filter(None, row.ratings.values()))
        ratings = given if texts[-1] and len(given) == len(RATINGS) else ()
        if any(texts) and found.setdefault(tuple(texts), ratings) != ratings:
            message = _("%(cell)s: this row stands twice, with different ratings.")
            raise Refusal(message % {"cell": _cell(row, "cause")})
    return found


def story_from(document: Document) -> Story:
    """Raises a Refusal that names the cell at fault."""
    rows = rows_of(document)
    if len(rows) > MAX_ROWS:
        raise Refusal(_("A story can have at most %(limit)d rows.") % {"limit": MAX_ROWS})
    sheet = _right_sheet(rows)
    if not any(sheet.values()):
        message = _("A story needs at least one cause with all three ratings.")
        gaps = (
            _cell(row, column)
            for row in sorted(rows, key=lambda row: not row.cause.text.strip())
            for column, value in ({"cause": row.cause.text.strip()} | row.ratings).items()
            if not value
        )
        if gap := next(gaps, None):
            message += " " + _("“%(cell)s” is empty.") % {"cell": gap}
        raise Refusal(message)
    with translation.override(document.language):
        text = "\n\n".join(_paragraphs(sheet))
    telling = Telling(title=document.shown_title, text=text, rows=tuple(sheet))
    return Story(
        top=document.scales.top,
        ratings=tuple(sheet.values()),
        tellings={document.language: telling},
    )


def _wordings() -> dict[str, tuple[str, ...]]:
    """Of each column: first for a phrase with no parent, and then in either order with one."""
    return {
        "part": (_("The team looked at “%(own)s”."),),
        "function": (
            _("One job to be done is “%(own)s”."),
            _("“%(parent)s” has this job: “%(own)s”."),
            _("“%(own)s” is a job of “%(parent)s”."),
        ),
        "mode": (
            _("One way of failing is “%(own)s”."),
            _("“%(parent)s” can fail in this way: “%(own)s”."),
            _("“%(own)s” is one way in which “%(parent)s” fails."),
        ),
        "effect": (
            _("One thing that follows is “%(own)s”."),
            _("“%(parent)s” leads to “%(own)s”."),
            _("“%(own)s” follows from “%(parent)s”."),
        ),
        "cause": (
            _("One reason is “%(own)s”."),
            _("“%(parent)s” can happen because of “%(own)s”."),
            _("“%(own)s” can be the reason for “%(parent)s”."),
        ),
    }


def _paragraphs(sheet: dict[Texts, Ratings]) -> Iterator[str]:
    """One for each effect. Each stands alone, so that they can be shuffled."""

    def branch(numbered: tuple[int, Texts]) -> tuple[object, ...]:
        texts = numbered[1]
        return (*texts[:4], *sheet[texts][1:2]) if any(texts[3:]) else texts[:2]

    yield _("A team looked for the ways in which a product can fail. This is what it found.")
    rng = Random(str(sheet))
    for _branch, rows in groupby(enumerate(sheet, start=1), branch):
        sentences: dict[str, str] = {}
        severity = []
        for number, texts in rows:
            sentences |= _sentences(texts, rng)
            if sheet[texts]:
                marks = {name: f"{{{SYMBOLS[name]}:{number}}}" for name in RATINGS}
                told = _(
                    "That reason got %(detection)s for detection and %(occurrence)s for occurrence."
                )
                sentences[texts[-1]] += " " + told % marks
                severity = [_("The severity of all this was rated %(severity)s.") % marks]
        # In any order, so that where a phrase stands tells nothing of its column.
        yield " ".join(rng.sample(list(sentences.values()), len(sentences)) + severity)


def _sentences(texts: Texts, rng: Random) -> dict[str, str]:
    """By the phrase that each brings in. A part needs none if a child names it."""
    part, function, mode, _effect, _cause = texts
    parents, found = ("", part, function or part, mode, mode), {}
    for column, text, parent in zip(COLUMNS, texts, parents, strict=True):
        if text and not (column == "part" and (function or mode)):
            bare, *linked = _wordings()[column]
            marks = {"own": mark_of(text), "parent": mark_of(parent)}
            found[text] = (rng.choice(linked) if parent else bare) % marks
    return found


def reworded(story: Story, text: str) -> Story:
    """Raises a Refusal unless the text still holds every phrase and rating, and no others."""
    [(language, telling)] = story.tellings.items()
    texts, told = story.texts(language), set()
    for found in MARK.finditer(text):
        if found[1]:
            is_known = phrase_key(found[1]) in texts and bool(found[1].strip())
            told.add(phrase_key(found[1]))
            if phrase_key(found[2] or "") in texts.keys() - {"", phrase_key(found[1])}:
                message = _("%(mark)s shows one phrase in the words of another.")
                raise Refusal(message % {"mark": excerpt(found[0], 80)})
        else:
            row, rating = int(found[4]) - 1, int(found[3]) - 1
            is_known = 0 <= row < len(story.ratings) and bool(story.ratings[row])
            told.add(_rating_told(story, row, rating) if is_known else "")
        if not is_known:
            message = _(
                "%(mark)s is not in the sheet. Put other words after a bar: [phrase|words]."
            )
            raise Refusal(message % {"mark": excerpt(found[0], 80)})
    if broken := re.search(r"[][{}].{0,20}", MARK.sub("…", text)):
        raise Refusal(_("This mark is broken: %(mark)s") % {"mark": broken[0]})
    needed = {id_: mark_of(phrase) for id_, phrase in texts.items() if id_}
    for row, ratings in enumerate(story.ratings):
        for rating in range(len(ratings)):
            needed.setdefault(_rating_told(story, row, rating), f"{{R{rating + 1}:{row + 1}}}")
    if missing := [excerpt(mark, 80) for what, mark in needed.items() if what not in told]:
        raise Refusal(_("The story must still hold %(marks)s.") % {"marks": ", ".join(missing[:5])})
    new = Telling(title=telling.title, text=text, rows=telling.rows)
    return Story(top=story.top, ratings=story.ratings, tellings={language: new})


def _rating_told(story: Story, row: int, rating: int) -> str:
    """Rows with one effect share its severity, so telling it once is enough."""
    if RATINGS[rating] == "severity":
        return f"{{R2 {story.paths[row][3]} {story.ratings[row][rating]}}}"
    return f"{{{rating} {row}}}"
