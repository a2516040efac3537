"""An exercise, as plain data, solved the ways a student would."""

from tests.reliability import oracle


def _known(data):
    given = {name: one.get("reliability") for name, one in data["components"].items()}
    [unknown] = [name for name, value in given.items() if value is None]
    return unknown, {name: value for name, value in given.items() if value is not None}


def exact_answer(data):
    """The system's reliability is a straight line in the unknown's."""
    unknown, known = _known(data)
    low, high = (oracle.reliability(data["structure"], known | {unknown: end}) for end in (0, 1))
    assert high > low
    return (data["target"] - low) / (high - low)


def rounded_answer(data):
    """Known groups inwards, and then the target backwards, with every result at four decimals."""
    unknown, known = _known(data)

    def share(kind, members):
        result = 1
        for value in map(reduced, members):
            result = round(result * (value if kind == "series" else 1 - value), 4)
        return result

    def reduced(node):
        if isinstance(node, str):
            return known[node]
        [(kind, members)] = node.items()
        return share(kind, members) if kind == "series" else 1 - share(kind, members)

    node, needed = data["structure"], data["target"]
    while node != unknown:
        [(kind, members)] = node.items()
        [node] = [one for one in members if unknown in oracle.names_in(one)]
        rest = share(kind, [one for one in members if one is not node])
        needed = round(needed / rest if kind == "series" else 1 - (1 - needed) / rest, 4)
    return needed


def tree_of(node, series="or", parallel="and"):
    if isinstance(node, str):
        return node
    [(kind, members)] = node.items()
    if kind == "k_of_n":
        inputs = [tree_of(one, series, parallel) for one in members["of"]]
        return {"at_least": {"k": len(inputs) - members["k"] + 1, "of": inputs}}
    gate = series if kind == "series" else parallel
    return {gate: [tree_of(one, series, parallel) for one in reversed(members)]}
