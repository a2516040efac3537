"""A report's running text, as a sheet's title, explanation and comment on the RPNs."""

import re
from dataclasses import dataclass

from fmea_common.language import folded
from fmea_common.validation import clean_text, excerpt
from worksheets.domain.document import ESSAY_LIMIT, TITLE_LIMIT, Document
from worksheets.imports.readers.reports import Paragraph, Report

_COMMENT = re.compile(
    r"\b(?:comments?|conclusions?|discussion|komentar|zakljuc\w+|diskusija|rpns?)\b"
)
_EXPLANATION = re.compile(r"(?:\d+ )?(?:explanation|objasnjenje|obrazlozenje)")
_NUMBERED = re.compile(r"\d[\d.]*[.)]\s|(?i:step|korak|корак) \d")  # a chapter, not the whole
_LONGEST_HEADING = 8  # words, where no style says that it is one


@dataclass(frozen=True)
class Prose:
    title: str = ""
    explanation: str = ""
    rpn_comment: str = ""
    rest: str = ""  # past the limit of a text

    def __bool__(self) -> bool:
        return bool(self.explanation or self.rpn_comment)

    def added_to(self, document: Document) -> Document:
        """A text that the sheet has already stays."""
        names = ("explanation", "rpn_comment")
        texts = {name: getattr(document, name) or getattr(self, name) for name in names}
        return document.model_copy(update=texts)


def _is_heading(paragraph: Paragraph) -> bool:
    """People often make one by hand, in bold."""
    text = paragraph.text
    is_short = len(text.split()) <= _LONGEST_HEADING and "\n" not in text
    return paragraph.is_heading or (is_short and not text.endswith((".", ",", ";", "!", "?")))


def prose_of(report: Report) -> Prose:
    """What stands under a heading such as “Comment” or “Conclusion” is the comment on the RPNs."""
    blocks, title = list(report.blocks), ""
    first = blocks[0] if blocks else None
    if isinstance(first, Paragraph) and _is_heading(first) and not _NUMBERED.match(first.text):
        title = excerpt(first.text, TITLE_LIMIT)
        del blocks[0]
    explanation: list[str] = []
    comment: list[str] = []
    current, headings = explanation, list[str]()  # a heading is kept only if text follows it
    for block in blocks:
        if not isinstance(block, Paragraph):
            headings = [one for one in headings if ":" in one.rstrip(":")]
        elif not _is_heading(block):
            current += [*headings, block.text]
            headings = []
        elif _COMMENT.search(words := folded(block.text)) and not any(map(str.isdigit, words[3:])):
            current, headings = comment, []
        elif _EXPLANATION.fullmatch(words):
            current, headings = explanation, []
        else:
            current = explanation if block.is_heading else current
            headings.append(block.text)
    current += headings if current else ()
    texts = [clean_text(text := "\n".join(one), 3 * len(text)) for one in (explanation, comment)]
    rest = "\n".join(text[ESSAY_LIMIT:] for text in texts).strip()
    return Prose(title, texts[0][:ESSAY_LIMIT], texts[1][:ESSAY_LIMIT], rest)
