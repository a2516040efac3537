import random
from uuid import UUID

from tests.helpers import edit
from worksheets.domain.hierarchy import SHEET, walk
from worksheets.domain.steps import Add, Delete, Move, Restore, Set
from worksheets.storage import load_document


def random_edits(sheet, seed, count, by=None):
    """Apply seeded edits of every kind, yielding the changes of each."""
    rng, deleted = random.Random(seed), []
    for _ in range(count):
        live = [(level, node) for level, node, _path in walk(SHEET, load_document(sheet))]
        step = _step(rng, live, deleted)
        if isinstance(step, Delete):
            deleted.append(step)
        yield edit(sheet, step, by=by)


def _step(rng, live, deleted):
    level, node = rng.choice(live)
    action = rng.choice(["set", "add", "add", "move", "delete", "restore"])
    if action == "restore" and deleted:
        return Restore(**rng.choice(deleted).model_dump(exclude={"action"}))
    if action == "delete" and level is not SHEET:
        return Delete(level=level.name, id=node.id)
    if action == "move" and level is not SHEET:
        parent = rng.choice([one for at, one in live if at is level.parent])
        return Move(
            level=level.name, id=node.id, parent=parent.id, after=_after(rng, parent, level)
        )
    if action != "set" and level.children:
        child, new_id = rng.choice(level.children), UUID(int=rng.getrandbits(128))
        return Add(level=child.name, id=new_id, parent=node.id, after=_after(rng, node, child))
    field = rng.choice(level.fields)
    choices = {
        "chosen": [True, False],
        "kind": ["prevention", "detection"],
        "status": ["open", "done", "dropped"],
        "due": [None, "2027-03-05", "29.2.2028"],
        "language": ["en", "sr"],
    }
    values = [None, *range(1, 11)] if field in level.ratings else choices.get(field, ["", "a", "б"])
    return Set(level=level.name, id=node.id, field=field, value=rng.choice(values))


def _after(rng, parent, level):
    return rng.choice(["first", "last", *(one.id for one in getattr(parent, level.plural))])
