"""Read a CSV file and write it back byte for byte, except for the changed cells."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from fmea_common.errors import Refusal
from worksheets.imports.readers.decoding import unicode_encoding

CODE_PAGES = ("cp1250", "cp1251", "cp1252")
MOST_LINES = 10_000


@dataclass(frozen=True)
class Field:
    value: str
    start: int
    end: int


@dataclass(frozen=True)
class Table:
    text: str
    encoding: str
    header: list[str]
    lines: list[list[Field]]

    def replaced(self, values: Mapping[Field, str]) -> bytes:
        """What the encoding cannot hold becomes an HTML reference, which Moodle shows rightly."""
        pieces, position = [], 0
        for field in sorted(values, key=lambda one: one.start):
            value = values[field].encode(self.encoding, "xmlcharrefreplace").decode(self.encoding)
            if not re.fullmatch("[0-9.]*", value):
                value = '"' + value.replace('"', '""') + '"'
            pieces += [self.text[position : field.start], value]
            position = field.end
        return "".join([*pieces, self.text[position:]]).encode(self.encoding)


def _encoding_of(content: bytes, code_page: str | None) -> str:
    if encoding := unicode_encoding(content):
        return encoding
    # Cyrillic words are long runs of high bytes, where Latin ones have one here and there.
    cyrillic = re.search(rb"[\x80-\xff]{5}", content)
    return code_page if code_page in CODE_PAGES else "cp1251" if cyrillic else "cp1250"


def _split(text: str, separator: str) -> list[list[Field]]:
    pattern = re.compile(rf'(?:"((?:[^"]++|"")*+)"|([^{separator}\r\n]*))({separator}|\r\n?|\n|\Z)')
    lines: list[list[Field]] = [[]]
    position = int(text.startswith("\ufeff"))
    while (match := pattern.match(text, position)) and len(lines) <= MOST_LINES:
        quoted, bare, end = match.groups()
        value = bare if quoted is None else quoted.replace('""', '"')
        lines[-1].append(Field(value.strip(), position, match.start(3)))
        if not end:
            return [line for line in lines if any(field.value for field in line)]
        position = match.end()
        if end != separator:
            lines.append([])
    raise Refusal(_("The file has more than %(limit)d lines.") % {"limit": MOST_LINES})


def _regularity(lines: list[list[Field]]) -> int:
    """The right separator gives many lines with the same, large number of cells."""
    widths = Counter(len(line) for line in lines)
    return max(((width - 1) * count for width, count in widths.items()), default=0)


def read_table(content: bytes, code_page: str | None = None) -> Table:
    """`code_page` overrules the guess for a file that is not in Unicode."""
    if content.startswith((b"PK", b"%PDF", b"\xd0\xcf")):
        raise Refusal(
            _("This is not a CSV file. Upload the file that you downloaded from Moodle, unchanged.")
        )
    encoding = _encoding_of(content, code_page)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        raise Refusal(
            _("The file’s encoding could not be detected. Save it as CSV in UTF-8.")
        ) from None

    lines = max((_split(text, separator) for separator in ",;\t"), key=_regularity)
    # A title, or Excel's "sep=;", may stand above the header.
    filled = [sum(bool(field.value) for field in line) for line in lines[:4]]
    top = next(
        (index for index, count in enumerate(filled) if count > 2 or count == max(filled) > 1), None
    )
    if top is None:
        raise Refusal(
            _("No columns were found. They must be separated by commas, semicolons or tabs.")
        )
    header, *body = lines[top:]
    for line in body:
        if len(line) != len(header):
            message = _("Line %(line)d has %(cells)d cells, but the header has %(columns)d.")
            number = len(re.findall("\r\n?|\n", text[: line[0].start])) + 1
            raise Refusal(message % {"line": number, "cells": len(line), "columns": len(header)})
    if not body:
        raise Refusal(_("The file contains no students."))
    return Table(text, encoding, [field.value for field in header], body)
