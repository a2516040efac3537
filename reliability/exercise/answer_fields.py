"""An answer as the texts of its three inputs, each of which saves by itself."""

import json
from collections.abc import Mapping

from django.utils.translation import gettext as _

from fmea_common.errors import Conflict, Refusal, invalid
from fmea_common.json_text import parse_json
from fmea_common.validation import excerpt
from reliability.domain.diagram import Diagram
from reliability.exercise.answers import Answer, read_answer


def answer_fields(answer: Answer) -> dict[str, str]:
    data = answer.as_data()
    tree = json.dumps(data["fault_tree"], ensure_ascii=False, separators=(",", ":"))
    return data | {"fault_tree": tree}


def _with_fields(answer: Answer, texts: Mapping[str, str], exercise: Diagram) -> Answer:
    data = answer.as_data()
    for name, text in texts.items():
        if name not in data:
            raise invalid(excerpt(name), _("This key is not allowed here."))
        data[name] = parse_json(text.encode()) if name == "fault_tree" else text
    return read_answer(data, exercise)


def changed_answer(
    present: Answer,
    texts: Mapping[str, str],
    expected: Mapping[str, str | None],
    exercise: Diagram,
) -> Answer:
    """Raises Conflict if a field would change that does not hold what is expected of it."""

    def holds(name: str, text: str | None) -> bool:
        try:
            return text is not None and _with_fields(present, {name: text}, exercise) == present
        except Refusal:
            return False

    changed = _with_fields(present, texts, exercise)
    for name, text in texts.items():
        if not holds(name, text) and not holds(name, expected.get(name)):
            raise Conflict(answer_fields(present)[name])
    return changed
