"""Sheets in which every word is different, so that a test can tell which were lost in print."""

import re
from itertools import count

from worksheets.imports.readers.json_file import parse_document

STEMS = {
    "en": ("wear", "Maximum", "of", "lubrication", "WARM"),
    "sr": ("хабање", "Шиљак", "и", "подмазивање", "ЖЉЕБ"),
    "sr-latn": ("habanje", "Đon", "i", "podmazivanje", "ŽLJEB"),
}


class Words:
    def __init__(self, language="en"):
        self.stems, self.numbers, self.used = STEMS[language], count(), set()

    def __call__(self, length):
        numbers = [next(self.numbers) for _ in range(length)]
        self.used.update(numbers)
        return " ".join(f"{self.stems[n % len(self.stems)]}q{n}z" for n in numbers)

    def missing_from(self, printed):
        return sorted(self.used - {int(n) for n in re.findall(r"q(\d+)z", printed)})


def wordy_sheet(language):
    """Spans that cross pages, cells taller than a page, and a long title and list of authors."""
    words = Words(language)

    def cause(length):
        ratings = {"occurrence": 7, "detection": 5}
        measure = {"text": words(length), "rationale": words(length), "efficiency": 5, "cost": 5}
        return ratings | {
            "text": words(length),
            "controls": [{"text": words(length)}],
            "rounds": [ratings | {"severity": 3, "measures": [measure]}],
        }

    def part(length, causes):
        effects = [
            {"text": words(length), "severity": 8, "causes": [cause(n) for n in lengths]}
            for lengths in causes
        ]
        mode = {"text": words(length), "effects": effects}
        return {"text": words(length), "functions": [{"text": words(length), "modes": [mode]}]}

    data = {
        "format": "fmea-sheet",
        "version": 1,
        "language": language,
        "title": words(13),
        "authors": [{"name": words(2), "student_number": "12/2027"} for _ in range(30)],
        "explanation": f"{words(400)}\n\n{words(900)}",
        "rpn_comment": "\n".join(words(9) for _ in range(40)),
        "parts": [
            part(3, [[2, 5, 1] * 4] * 3),
            part(25, [[1, 2]] * 4),
            part(300, [[300, 2, 40]]),
            part(12, [[3, 9] * 3] * 2),
        ],
    }
    return parse_document(data), words
