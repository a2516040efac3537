"""Random documents, as plain data."""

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

any_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
    ),
    max_leaves=6,
)
