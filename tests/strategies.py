"""Random documents, as plain data, and a count of what the random examples reach."""

from collections import Counter
from functools import wraps

from hypothesis import example
from hypothesis import strategies as st

AWKWARD = [
    "=1+1",
    "-5 °C",
    "#N/A",
    "+381",
    "@x",
    "'=1",
    "007",
    "<b>&",
    'a,"b"',
    "two\nlines",
    "Ђурђе",
]
text = st.sampled_from(["", *AWKWARD]) | st.text("abcčдж ", max_size=8)
rating = st.none() | st.integers(1, 10)


def _nodes(most=2, **fields):
    return st.lists(st.fixed_dictionaries(fields), max_size=most)


measures = _nodes(text=text, rationale=text, efficiency=rating, cost=rating, chosen=st.booleans())
rounds = _nodes(measures=measures, occurrence=rating, severity=rating, detection=rating)
controls = _nodes(text=text, kind=st.sampled_from(["prevention", "detection"]))
causes = _nodes(3, text=text, occurrence=rating, detection=rating, controls=controls, rounds=rounds)
effects = _nodes(text=text, system_text=text, severity=rating, causes=causes)
parts = _nodes(text=text, functions=_nodes(text=text, modes=_nodes(text=text, effects=effects)))
sheets = st.fixed_dictionaries(
    {"format": st.just("fmea-sheet"), "version": st.just(1), "parts": parts}
)

_MEASURE = {"text": "Grease", "rationale": "Cheap", "efficiency": 7, "cost": 9, "chosen": True}
_ROUND = {"measures": [_MEASURE], "occurrence": 4, "severity": 8, "detection": 2}
_CAUSES = [
    {"text": "Wear", "occurrence": 7, "detection": 5, "rounds": [_ROUND, _ROUND]},
    {"text": "Rust", "occurrence": 2, "controls": [{"text": "Look", "kind": "prevention"}]},
    {"text": "Dirt", "occurrence": 3, "detection": 2},
]
_MODES = [{"effects": [{"severity": 8, "causes": _CAUSES}]}, {"effects": []}]
_PART = {"text": "Fan", "functions": [{"modes": _MODES}]}
# A short run of `sheets` may never get as deep as a rated cause.
with_a_rated_sheet = example(data={"format": "fmea-sheet", "version": 1, "parts": [_PART, _PART]})

any_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
    ),
    max_leaves=6,
)


def spliced(whole, piece, at):
    """Noise alone is nearly always refused. Within something valid, it gets further."""
    at %= len(whole) + 1
    return whole[:at] + piece + whole[at:]


_outcomes = Counter()


def reached(outcome, times=1):
    """Count an outcome of the present example, for `must_reach`."""
    _outcomes[outcome] += times


def must_reach(**least):
    """Goes above `@given`, and fails the test if its examples reach an outcome too seldom.

    Ask for a third of the usual count or less: Hypothesis also draws constants from whichever
    modules are loaded, so even seeded examples differ with the tests that are run.
    """

    def decorate(test):
        @wraps(test)
        def counted(*args, **kwargs):
            _outcomes.clear()
            test(*args, **kwargs)
            too_rare = {name: _outcomes[name] for name in least if _outcomes[name] < least[name]}
            assert not too_rare, f"The examples reached {too_rare}, and must reach {least}."

        return counted

    return decorate
