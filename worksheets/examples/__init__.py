"""The worked examples. Each is stored in English and Serbian Cyrillic; Latin is derived."""

import json
from functools import cache
from importlib.resources import files

from fmea_common.language import Language, to_latin
from worksheets.domain.document import Document
from worksheets.imports.readers.json_file import parse_document

EXAMPLES = ("mower", "kettle", "atm", "ship", "oil", "platform", "fan")
MODEL_HAND_IN = "kettle"  # ours, and not the course's
# For these the course gives only RPN, efficiency and cost. The rest is made up to match.
ILLUSTRATIVE = ("oil", "platform", "fan")


@cache
def example(key: str, language: Language) -> Document:
    folder = "en" if language == "en" else "sr"
    text = (files(__name__) / folder / f"{key}.json").read_text(encoding="utf-8")
    data = json.loads(to_latin(text) if language == "sr-latn" else text)
    return parse_document(data | {"language": language})
