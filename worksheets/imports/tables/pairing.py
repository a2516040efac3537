"""Find which rows of two tables are about the same failure, by their ids or texts."""

from collections import Counter
from collections.abc import Sequence

from rapidfuzz import fuzz, process

from fmea_common.language import folded
from worksheets.domain.assessment import RATINGS
from worksheets.imports.tables.table import Column, Table
from worksheets.imports.tables.vocabulary import meaning_of

NUMBERS = (*RATINGS, "rpn")
TEXTS = ("mode", "effect", "cause")
_MOST_COMPARED = 100_000  # pairs of texts
Key = tuple[str, ...]


def keys_of(table: Table, columns: Sequence[int | None]) -> list[Key]:
    """A blank cell has the key of the row above."""
    keys, last = [], ("",) * len(columns)
    for row in table.body:
        cells = (folded(table.grid.cell(row, column)) for column in columns)
        keys.append(last := tuple(text or above for text, above in zip(cells, last, strict=True)))
    return keys


def _reworded(keys: list[Key], known: set[Key]) -> list[Key]:
    """A later table may shorten a text. It counts as the one unclaimed text that it is close to."""
    strays, free = set(keys) - known, {key: " ".join(key) for key in sorted(known - set(keys))}
    if len(strays) * len(free) > _MOST_COMPARED:
        return keys
    matches = {}
    for key in strays:
        close = process.extract(" ".join(key), free, scorer=fuzz.token_set_ratio, score_cutoff=85)
        if len(close) == 1:
            matches[key] = close[0][2]
    claims = Counter(matches.values())
    return [matches[key] if claims[matches.get(key, ())] == 1 else key for key in keys]


def id_columns(table: Table) -> list[int]:
    def is_id(column: Column) -> bool:
        meaning = meaning_of(column.heading)
        is_short = 0 < len(column.sample) < 24 and any(map(str.isdigit, column.sample))
        is_named = meaning.weight("id") or meaning.weight("number") or column.heading == "#"
        return (
            is_short
            and (bool(is_named) or not column.sample.isdigit())
            and " " not in column.sample
        )

    return [one.index for one in table.columns if one.role not in NUMBERS and is_id(one)][:4]


def paired_rows(
    main: Table, step: Table, *, by_text: bool = False
) -> tuple[list[Key], list[Key], set[int | None]] | None:
    """Each table's keys, and the step's columns that hold them, if most of the step's rows match.

    Rows that are merely numbered alike match only if neither table names the failures otherwise.
    """
    options: list[tuple[list[int | None], list[int | None]]] = [
        ([main.first(name) for name in names], [step.first(name) for name in names])
        for names in (("mode", "cause"), ("mode",), ("cause",))
        if all(name in main.by_role and name in step.by_role for name in names)
    ]
    samples, of_texts = {one.index: one.sample for one in step.columns}, list(options)
    for theirs in () if by_text else id_columns(step):
        is_ranking = samples[theirs].isdigit() and bool(step.by_role.keys() & set(TEXTS))
        options += [([mine], [theirs]) for mine in id_columns(main) if not is_ranking]
    best, best_score = None, (0.5, 0)
    for mine, theirs_ in options:
        ours, its = keys_of(main, mine), keys_of(step, theirs_)
        known = {key for key in ours if any(key)}
        if not by_text and (mine, theirs_) in of_texts:
            its = _reworded(its, known)
        score = sum(key in known for key in its) / max(len(its), 1), len(known)
        if score > best_score:
            best, best_score = (ours, its, set(theirs_)), score
    return best
