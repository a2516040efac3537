"""Parse and write a structure's text form.

`R1 - R2 - (R3 | R4)` is series and parallel, `2/(A, B, C)` is 2 of 3, and
`standby(A, B, switch=0.9)` is cold standby.
"""

import json
import re
from typing import NoReturn

from django.utils.translation import gettext as _

from fmea_common.errors import invalid
from fmea_common.validation import excerpt
from reliability.domain.standby import fault_in_units
from reliability.domain.structure import DEEPEST, Block, Group
from reliability.domain.typed_numbers import probability

_TOKEN = re.compile(
    r"(?P<k>[0-9]{1,6})\s*(?:/|of|od|од)\s*\("
    r"|(?P<standby>(?i:standby|rezerva|резерва))\s*\("
    r"|(?i:switch|prekidač|прекидач)\s*=(?P<switch>[^()]*)"
    r'|(?P<name>\w+|"(?:[^"\\]|\\.)*")|\S'
)
_SERIES, _PARALLEL = set("-–—−"), {"|"}


def written(block: Block, *, inside: bool = False) -> str:
    if isinstance(block, str):
        return block if re.fullmatch(r"\w+", block) else json.dumps(block, ensure_ascii=False)
    if block.kind == "k_of_n":
        return f"{block.k}/({', '.join(map(written, block.members))})"
    if block.kind == "standby":
        switch = f", switch={block.switch}" if block.switch < 1 else ""
        return f"standby({', '.join(map(written, block.members))}{switch})"
    text = (" - " if block.kind == "series" else " | ").join(
        written(one, inside=True) for one in block.members
    )
    return f"({text})" if inside else text


class _Reader:
    def __init__(self, text: str) -> None:
        self.tokens, self.length = list(_TOKEN.finditer(text))[::-1], len(text)

    def fail(self, message: str) -> NoReturn:
        place = self.tokens[-1].start() + 1 if self.tokens else self.length + 1
        raise invalid(
            "text", _("At character %(place)d: %(problem)s") % {"place": place, "problem": message}
        )

    def take(self, signs: set[str]) -> bool:
        return bool(self.tokens and self.tokens[-1][0] in signs and self.tokens.pop())

    def parallel(self, depth: int) -> Block:
        members = [self.series(depth)]
        while self.take(_PARALLEL):
            members.append(self.series(depth))
        return Group("parallel", ()).having(members)

    def series(self, depth: int) -> Block:
        members = [self.single(depth)]
        while self.take(_SERIES):
            members.append(self.single(depth))
        return Group("series", ()).having(members)

    def single(self, depth: int) -> Block:
        if depth > DEEPEST:
            self.fail(too_deep())
        token = self.tokens[-1] if self.tokens else None
        if token and token["standby"]:
            return self.standby(depth)
        if token is None or not (token["k"] or token["name"] or token[0] == "("):
            self.fail(_("a component’s name is missing."))
        if name := token["name"]:
            try:
                block: Block = json.loads(name) if name.startswith('"') else name
            except ValueError:
                self.fail(_("a component’s name is missing."))
            self.tokens.pop()
            return block
        self.tokens.pop()
        members = [self.parallel(depth + 1)]
        while token["k"] and self.take({",", ";"}):
            members.append(self.parallel(depth + 1))
        if token["k"] and not 1 <= int(token["k"]) <= len(members):
            self.fail(bad_k(token["k"], len(members)))
        if not self.take({")"}):
            self.fail(_("a closing bracket, or a - or | between two blocks, is missing."))
        return Group("k_of_n", (), int(token["k"] or 1)).having(members)

    def standby(self, depth: int) -> Block:
        start, switch = self.tokens.pop(), 1.0
        units = [self.parallel(depth + 1)]
        while self.take({",", ";"}):
            if self.tokens and (typed := self.tokens[-1]["switch"]) is not None:
                try:
                    switch = probability(typed.strip()).works
                except ValueError as error:
                    self.fail(str(error))
                self.tokens.pop()
            else:
                units.append(self.parallel(depth + 1))
        if fault := fault_in_units(units):
            self.tokens.append(start)
            self.fail(fault)
        if not self.take({")"}):
            self.fail(_("a closing bracket, or a comma between two units, is missing."))
        return Group("standby", (), switch=switch).having(units)


def read_notation(text: str) -> Block:
    """Series binds more tightly than parallel. Raises Invalid."""
    reader = _Reader(text)
    block = reader.parallel(0)
    if reader.tokens:
        reader.fail(
            _("“%(sign)s” is not expected. Join blocks with - or |.")
            % {"sign": excerpt(reader.tokens[-1][0])}
        )
    return block


def too_deep() -> str:
    return _("Groups can be nested at most %(limit)d deep.") % {"limit": DEEPEST}


def bad_k(k: object, members: int) -> str:
    return _("k is %(k)s, but it must be from 1 to n, which is %(n)d.") % {
        "k": excerpt(k),
        "n": members,
    }
