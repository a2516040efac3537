"""The drill: is a statement a function, a mode, an effect, a cause or a measure?"""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from random import Random

from scales.scale_set import Text

KINDS = ("function", "mode", "effect", "cause", "measure")
LENGTH = 2 * len(KINDS)


@dataclass(frozen=True)
class Question:
    part: Text
    function: Text
    text: Text
    kind: str
    reason: Text


@cache
def subjects() -> list[dict[str, Question]]:
    """For each, one question of every kind."""
    data = tomllib.loads((files(__package__) / "drill.toml").read_text("utf-8"))
    return [
        {one["kind"]: Question(its["part"], its["function"], **one) for one in its["statements"]}
        for its in data["subjects"]
    ]


def questions(seed: int) -> list[Question]:
    """Each about another subject. Every kind comes up, but counting them does not help."""
    rng = Random(seed)
    kinds = rng.sample([*KINDS, *rng.choices(KINDS, k=LENGTH - len(KINDS))], LENGTH)
    return [one[kind] for one, kind in zip(rng.sample(subjects(), LENGTH), kinds, strict=True)]
