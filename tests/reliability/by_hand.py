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


def on_paper(data, slips):
    """Each step's result at four decimals, by name. A slip replaces one, and is carried on."""
    unknown, known = _known(data)
    written = {}

    def write(node, value):
        name = "R" + "".join(sorted(name[1:] for name in oracle.names_in(node)))
        written[name] = slips.get(name, round(value, 4))
        return written[name]

    def product(kind, members):
        result = 1
        for value in map(reduced, members):
            result = round(result * (value if kind == "series" else 1 - value), 4)
        return result

    def reduced(node):
        if isinstance(node, str):
            return known[node]
        [(kind, members)] = node.items()
        found = product(kind, members)
        return write(node, found if kind == "series" else 1 - found)

    node, needed = data["structure"], data["target"]
    while node != unknown:
        [(kind, members)] = node.items()
        [node] = [member for member in members if unknown in oracle.names_in(member)]
        rest = product(kind, [member for member in members if member is not node])
        needed = write(node, needed / rest if kind == "series" else 1 - (1 - needed) / rest)
    return {name: f"{value:.4f}" for name, value in written.items()}


def rounded_answer(data):
    return float(on_paper(data, {})[_known(data)[0]])


def tree_of(node, series="or", parallel="and"):
    if isinstance(node, str):
        return node
    [(kind, members)] = node.items()
    if kind == "k_of_n":
        inputs = [tree_of(one, series, parallel) for one in members["of"]]
        return {"at_least": {"k": len(inputs) - members["k"] + 1, "of": inputs}}
    gate = series if kind == "series" else parallel
    return {gate: [tree_of(one, series, parallel) for one in reversed(members)]}
