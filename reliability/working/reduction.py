"""Reduce a diagram step by step, as on paper. Numbers are rounded only for display."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations

from django.utils.translation import gettext as _

from reliability.domain.figures import fails, needs_precision, works
from reliability.domain.structure import Block, Group, Path, uses
from reliability.solver.compiled import Compiled
from reliability.solver.decision_diagrams import ladder
from reliability.solver.fault_tree import Chance, Gate

MOST_CASES = 12  # conditionings that anyone would still follow on paper


@dataclass(frozen=True)
class Step:
    name: str
    formula: str
    numbers: str
    chance: Chance
    # The picture that goes with it, and the group in that picture which it is about.
    scene: Block = field(repr=False)
    path: Path = ()
    shrinks: bool = False  # whether that group is one block from then on
    note: str = ""
    precise: bool = False

    @property
    def result(self) -> str:
        return works(self.chance, precise=self.precise)


# Steps that work out a life at the diagram's time, by Weibull component or standby group.
LifeSteps = Mapping[Block, Step]


class TooManyCases(Exception):
    pass


def at_least(needed: int, members: Iterable[Chance]) -> Chance:
    """That so many of these independent members work."""
    chances = list(members)
    if not 0 < needed <= len(chances):
        return Chance(0.0, 1.0) if needed <= 0 else Chance(1.0, 0.0)
    nodes = ladder(Gate("atleast", tuple(range(len(chances))), len(chances) - needed + 1))
    return Compiled((), {-1: (nodes, len(nodes) + 1)}, -1).chance(chances)


def assuming(block: Block, name: str, working: bool) -> Block | bool:
    """What is left when this component is known to work, or to fail."""
    if isinstance(block, str):
        return working if block == name else block
    outcomes = [assuming(one, name, working) for one in block.members]
    members = [one for one in outcomes if not isinstance(one, bool)]
    needed = block.needed - outcomes.count(True)
    if not 0 < needed <= len(members):
        return needed <= 0
    if needed not in (1, len(members)):
        return Group("k_of_n", tuple(members), needed)
    # A or (A and B) is just A, and so is A and (A or B).
    group = Group("parallel" if needed == 1 else "series", ())
    alone = {one for one in members if isinstance(one, str)}

    def absorbed(one: Block) -> bool:
        return (
            isinstance(one, Group)
            and one.kind not in (group.kind, "k_of_n")
            and not alone.isdisjoint(one.members)
        )

    return group.having([one for one in dict.fromkeys(members) if not absorbed(one)])


class Working:
    """Collects steps. `chances` grows by each block that a step names."""

    def __init__(
        self, structure: Block, chances: Mapping[str, Chance], lives: LifeSteps | None = None
    ) -> None:
        counts = uses(structure)
        self.lives = dict(lives or {})
        self.chances, self.taken = dict(chances), set(counts)
        self.steps: list[Step] = []
        self.by_digits = all(re.fullmatch("R[1-9]", name) and n == 1 for name, n in counts.items())
        self.solved: dict[Block, str] = {}
        self.cases = self.numbered = 0
        self.precise = needs_precision(len(counts))
        self.works = partial(works, precise=self.precise)
        self.fails = partial(fails, precise=self.precise)

    def new_name(self, block: Block) -> str:
        if self.by_digits:
            return "R" + "".join(sorted(name[1:] for name in uses(block)))
        self.numbered += 1
        name = f"G{self.numbered}"
        return self.new_name(block) if name in self.taken else name

    def add(self, step: Step) -> str:
        self.steps.append(replace(step, precise=self.precise))
        self.chances[step.name] = step.chance
        return step.name

    def shrunk(self, block: Block, scene: Block, kept: set[str], path: Path = ()) -> Block:
        """With each group that holds none of the `kept` components replaced by one block."""
        if isinstance(block, str):
            if step := self.lives.pop(block, None):
                self.add(replace(step, scene=scene, path=path))
            return block
        if block.kind == "standby":
            name = self.new_name(block)
            return self.add(replace(self.lives[block], name=name, scene=scene, path=path))
        members = [self.shrunk(one, scene, kept, (*path, n)) for n, one in enumerate(block.members)]
        names = [one for one in members if isinstance(one, str) and one not in kept]
        if len(names) < len(members):
            return Group(block.kind, tuple(members), block.k)
        chance = at_least(block.needed, (self.chances[name] for name in names))
        written = self._written(block, names)
        return self.add(Step(self.new_name(block), *written, chance, scene, path, shrinks=True))

    def _written(self, group: Group, names: list[str]) -> tuple[str, str]:
        chances = [self.chances[name] for name in names]
        if group.needed == len(names):
            return " · ".join(names), " · ".join(map(self.works, chances))
        if group.needed == 1:
            return "1 − " + "".join(f"(1 − {name})" for name in names), "1 − " + " · ".join(
                map(self.fails, chances)
            )
        if len(names) > 4:
            words = _("P(at least %(k)d of %(names)s work)")
            formula, numbers = (
                words % {"k": group.k, "names": "; ".join(one)}
                for one in (names, map(self.works, chances))
            )
            return formula, numbers
        places = range(len(names))
        cases = [
            case
            for size in range(len(names), group.k - 1, -1)
            for case in combinations(places, size)
        ]
        return (
            " + ".join(
                " · ".join(names[n] if n in case else f"(1 − {names[n]})" for n in places)
                for case in cases
            ),
            " + ".join(
                " · ".join((self.works if n in case else self.fails)(chances[n]) for n in places)
                for case in cases
            ),
        )

    def reduce(self, scene: Block, given: str = "") -> str:
        """The name of the block that it all comes down to. Raises TooManyCases."""
        if scene in self.solved:
            return self.solved[scene]
        first = len(self.steps)
        rest = self.shrunk(scene, scene, {name for name, n in uses(scene).items() if n > 1})
        if isinstance(rest, Group):
            rest = self._condition(rest, given)
        if (
            given
            and len(self.steps) > first
            and self.steps[-1].name == rest
            and not self.steps[-1].note
        ):
            self.steps[-1] = replace(self.steps[-1], note=_("If %(case)s.") % {"case": given})
        self.solved[scene] = rest
        return rest

    def _condition(self, block: Group, given: str) -> str:
        self.cases += 1
        if self.cases > MOST_CASES:
            raise TooManyCases
        pivot = self._pivot(block)
        sides = []
        for working, case in ((True, _("%(name)s works")), (False, _("%(name)s fails"))):
            rest, assumed = (
                assuming(block, pivot, working),
                ", ".join(filter(None, (given, case % {"name": pivot}))),
            )
            if isinstance(rest, bool):
                sides.append((str(int(rest)), Chance(float(not rest), float(rest))))
            else:
                name = self.reduce(rest, assumed)
                sides.append((name, self.chances[name]))
        return self.combine(block, pivot, sides, given)

    def _pivot(self, block: Group) -> str:
        """The repeated component that leaves the least behind."""
        repeated = [name for name, count in uses(block).most_common(8) if count > 1]

        def left(name: str) -> int:
            rests = (assuming(block, name, working) for working in (True, False))
            counts = (Counter() if isinstance(rest, bool) else uses(rest) for rest in rests)
            return sum(one.total() - len(one) for one in counts)

        return min(repeated, key=left)

    def combine(
        self, block: Block, pivot: str, sides: list[tuple[str, Chance]], given: str = ""
    ) -> str:
        own, ((up, if_up), (down, if_down)) = self.chances[pivot], sides
        chance = Chance(
            *(own.works * a + own.fails * b for a, b in zip(if_up, if_down, strict=True))
        )
        formula = f"{pivot} · {up} + (1 − {pivot}) · {down}"
        numbers = (
            f"{self.works(own)} · {self.works(if_up)} + {self.fails(own)} · {self.works(if_down)}"
        )
        note = _("%(name)s works or fails: both cases together.") % {"name": pivot}
        if given:
            note = _("If %(case)s.") % {"case": given} + " " + note
        return self.add(Step(self.new_name(block), formula, numbers, chance, block, note=note))
