"""Mark an answer to a story: half for the phrases, a quarter each for the ratings and the RPNs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction
from itertools import combinations
from math import prod
from typing import NamedTuple

from classroom.stories.answers import AnswerRow
from classroom.stories.story import COLUMNS, RATINGS, Ratings, Story, Texts, phrase_key

WEIGHTS = {"phrases": Fraction(1, 2), "ratings": Fraction(1, 4), "rpns": Fraction(1, 4)}
_CENT = Decimal("0.01")
_MODE, _CAUSE = COLUMNS.index("mode"), COLUMNS.index("cause")


class Confusion(NamedTuple):
    """What went wrong. It is the same for all who make this mistake, in any language."""

    kind: str
    subject: str = ""  # a phrase's id, or a rating's name
    other: str = ""


@dataclass(frozen=True)
class Mistake:
    confusion: Confusion
    row: int | None = None  # counted from 1
    fields: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    shares: dict[str, Fraction]  # of each part in WEIGHTS
    mistakes: list[Mistake]
    filled: Fraction  # how much of the sheet is there, right or wrong

    @property
    def share(self) -> Fraction:
        return sum((WEIGHTS[part] * share for part, share in self.shares.items()), Fraction())

    @property
    def percent(self) -> int:
        return int(self.share * 100)

    def points(self, most: Decimal) -> dict[str, tuple[Decimal, Decimal]]:
        """What each part earned, and its worth. Rounding never makes a mistake free."""
        quarter = (Decimal(most) / 4).quantize(_CENT, ROUND_DOWN)
        worth = {"phrases": most - 2 * quarter, "ratings": quarter, "rpns": quarter}
        return {
            part: (
                (worth[part] * share.numerator / share.denominator).quantize(_CENT, ROUND_DOWN),
                worth[part],
            )
            for part, share in self.shares.items()
        }


@dataclass(frozen=True, order=True)
class _Row:
    path: Texts  # a phrase that is not in the story is "?" and its own key
    numbers: tuple[int, ...]  # the ratings and the RPN, with 0 for none
    number: int = field(compare=False)


def mark(story: Story, answer: Sequence[AnswerRow]) -> Result:
    rows = _distinct_rows(story, answer)
    phrases, placed, mistakes = _mark_phrases(story, rows)
    key = [pair for pair in zip(story.paths, story.ratings, strict=True) if pair[1]]
    rated = [row for row in rows if any(row.numbers)]
    matched = _matched(key, rated)
    ratings = rpns = 0
    for row in rated:
        if row not in matched:
            is_cause = any(path[_CAUSE] in row.path for path, _ratings in key)
            mistakes.append(Mistake(Confusion("twice" if is_cause else "unrated"), row.number))
            continue
        path, right = matched[row]
        *given, rpn = row.numbers
        ratings += sum(mine == theirs for mine, theirs in zip(given, right, strict=True))
        mistakes += _rating_mistakes(row, path[_CAUSE], right)
        if all(given) and rpn == prod(given):
            rpns += 1
        else:
            kind = "no_rpn" if not rpn else "sum" if rpn == sum(given) else "rpn"
            mistakes.append(Mistake(Confusion(kind), row.number, ("rpn",)))
    waiting = {path for path, _ratings in key} - {path for path, _ratings in matched.values()}
    mistakes += [
        Mistake(Confusion("no_ratings"), row.number, RATINGS) for row in rows if row.path in waiting
    ]
    # Rating more rows than the story does dilutes the right ones, so that guessing does not pay.
    count = max(len(key), len(rated))
    shares = {
        "phrases": phrases,
        "ratings": Fraction(ratings, len(RATINGS) * count),
        "rpns": Fraction(rpns, count),
    }
    numbers = Fraction(sum(sum(map(bool, row.numbers)) for row in rated), 4 * len(key))
    mistakes.sort(key=lambda one: one.row or len(answer) + 1)
    return Result(shares, mistakes, (placed + min(numbers, Fraction(1))) / 2)


def _distinct_rows(story: Story, answer: Sequence[AnswerRow]) -> list[_Row]:
    """Not one that only repeats another, or the start of another."""
    keys = {text: phrase_key(text) for text in {text for row in answer for text in row.texts}}
    ids = {text: story.ids.get(key, f"?{key}") for text, key in keys.items()}
    rows = dict.fromkeys(
        _Row(tuple(ids[text] for text in row.texts), tuple(n or 0 for n in row.numbers), number)
        for number, row in enumerate(answer, start=1)
    )
    empty = ("",) * len(COLUMNS)
    starts = {empty} | {row.path for row in rows if any(row.numbers)}
    for row in rows:
        starts |= {row.path[:at] + empty[at:] for at in range(len(COLUMNS)) if any(row.path[at:])}
    return [row for row in rows if any(row.numbers) or row.path not in starts]


def _places(story: Story) -> dict[tuple[int, str], list[Texts]]:
    """By column and phrase: each place where it belongs, as the ancestors that tell that place.

    That is its parent, and further ancestors only while the parent stands in several places.
    """
    nodes = dict.fromkeys(
        path[: at + 1] for path in story.paths for at in range(len(COLUMNS)) if path[at]
    )
    uses, places = Counter(node[-1] for node in nodes), defaultdict(list)
    for node in nodes:
        start = max(len(node) - 2, 0)
        while start and uses[node[start]] != 1:
            start -= 1
        places[len(node) - 1, node[-1]].append(node[start:])
    return dict(places)


def _mark_phrases(story: Story, rows: Sequence[_Row]) -> tuple[Fraction, Fraction, list[Mistake]]:
    """The share earned, the share of the phrases that are used at all, and the mistakes."""
    places = _places(story)
    right: set[Texts] = set()
    wrong: dict[tuple[int, Texts], Mistake | None] = {}
    known = {phrase for _at, phrase in places}
    for row in rows:
        for at, phrase in enumerate(row.path):
            own = places.get((at, phrase), [])
            if found := [one for one in own if row.path[at + 1 - len(one) : at + 1] == one]:
                right.update(found)
            elif phrase:
                # Under a parent that is itself misplaced, one remark is enough.
                follows = at and row.path[at - 1] and (at - 1, row.path[at - 1]) not in places
                kind = "parent" if own else "column" if phrase in known else "unknown"
                confusion = Confusion(kind, phrase, COLUMNS[at] if kind == "column" else "")
                mistake = Mistake(confusion, row.number, (COLUMNS[at],))
                claim = at, row.path[max(at - 1, 0) : at + 1]
                wrong.setdefault(claim, None if own and follows else mistake)
    total = sum(map(len, places.values()))
    extra_rows = len(rows) - len(story.paths)
    surplus = max(len(right) + len(wrong) - total, extra_rows, 0)
    misplaced = {claim[-1] for _at, claim in wrong}
    mistakes = [one for one in wrong.values() if one]
    mistakes += [
        Mistake(Confusion("missing", phrase))
        for (_at, phrase), own in sorted(places.items(), key=lambda item: item[0][1])
        if phrase not in misplaced and not right.issuperset(own)
    ]
    used = Fraction(len(known & {phrase for row in rows for phrase in row.path}), len(known))
    return Fraction(max(len(right) - surplus, 0), total), used, mistakes


def _matched(
    key: Sequence[tuple[Texts, Ratings]], rows: Sequence[_Row]
) -> dict[_Row, tuple[Texts, Ratings]]:
    """The story's row that each is about. A cause in the wrong column still keeps its ratings."""
    causes, pairs = {path[_CAUSE] for path, _ratings in key}, []
    for row in rows:
        has_no_cause = causes.isdisjoint(row.path)
        for path, ratings in key:
            has_cause = path[_CAUSE] in row.path
            if has_cause or (has_no_cause and path[_MODE] and path[_MODE] == row.path[_MODE]):
                alike = sum(mine == theirs for mine, theirs in zip(row.path, path, strict=True))
                same = sum(
                    mine == theirs for mine, theirs in zip(row.numbers, ratings, strict=False)
                )
                pairs.append((not has_cause, -alike, -same, row, path, ratings))
    matched: dict[_Row, tuple[Texts, Ratings]] = {}
    taken = set()
    for *_rank, row, path, ratings in sorted(pairs):
        if row not in matched and path not in taken:
            matched[row] = path, ratings
            taken.add(path)
    return matched


def _rating_mistakes(row: _Row, cause: str, right: Ratings) -> Iterator[Mistake]:
    wrong = [at for at, rating in enumerate(right) if row.numbers[at] != rating]
    for first, second in combinations(wrong, 2):
        if (row.numbers[first], row.numbers[second]) == (right[second], right[first]):
            names = RATINGS[first], RATINGS[second]
            yield Mistake(Confusion("swapped", *names), row.number, names)
            wrong = [at for at in wrong if at not in (first, second)]
            break
    for at in wrong:
        kind = "rating" if row.numbers[at] else "no_rating"
        yield Mistake(Confusion(kind, cause, RATINGS[at]), row.number, (RATINGS[at],))
