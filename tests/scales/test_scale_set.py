import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from fmea_common.errors import Invalid
from fmea_common.language import to_latin
from fmea_common.validation import validate
from scales.draft import rescaled
from scales.risk import parse_rating, rpn
from scales.scale_set import BUILT_IN, SCALES, ScaleSet, built_in, shown
from tests.helpers import FIVE_POINT


@pytest.mark.parametrize("key", BUILT_IN)
def test_band_edges(key):
    bands = [built_in(key).band_of(n).key for n in (1, 50, 51, 99, 100, 199, 200, 1000)]
    assert bands == ["low", "low", "medium", "medium", "high", "high", "critical", "critical"]


def test_a_missing_rating_gives_no_rpn():
    assert [rpn(5, 7, 2), rpn(None, 7, 2), rpn(5, None, 2), rpn(5, 7, None)] == [
        70,
        None,
        None,
        None,
    ]


@pytest.mark.parametrize("typed", [7, 7.0, "7", " 7 ", "7,0", "7.00", "07", "\u00a07"])
def test_spellings_of_seven(typed):
    assert parse_rating(typed, 10) == 7


@pytest.mark.parametrize(
    "typed", [0, 11, -1, 7.5, "7,5", "abc", "7.000", "1e1", True, [7], "9" * 5000]
)
def test_what_is_no_rating_is_refused_with_the_range(typed):
    with pytest.raises(ValueError, match="from 1 to 10"):
        parse_rating(typed, 10)


@pytest.mark.parametrize("key", BUILT_IN)
def test_built_in_sets_speak_every_language(key):
    for level in (level for scale in SCALES for level in built_in(key).levels(scale)):
        assert set(level.name) == {"en", "sr"}
        with translation.override("sr-latn"):
            assert shown(level.name) == to_latin(level.name["sr"])


def test_digraphs_follow_the_case_of_their_word():
    assert to_latin("Љубав, ЊИВА, ПОЉЕ, џеп, RPN") == "Ljubav, NJIVA, POLJE, džep, RPN"


@pytest.mark.parametrize(
    ("section", "index", "change", "message"),
    [
        ("severity", 2, {"to": 4}, r"severity\[3\].from: .*both cover rating 4"),
        ("cost", 0, {"to": 1}, "cost: .*no level covers rating 2"),
        ("cost", 5, {"to": 10**12}, r"cost\[5\].to: .*from 10 to 10"),
        ("bands", 1, {"up_to": 50}, r"bands\[1\].up_to: .*overlaps"),
        ("bands", 3, {"up_to": 900}, "no band covers RPN 901–1000"),
        ("bands", 3, {"key": "low"}, "Two bands"),
        ("bands", 0, {"color": "red;x"}, r"bands\[0\].color"),
        ("bands", 0, {"name": " "}, r"bands\[0\].name: Enter a name"),
    ],
)
def test_gaps_and_overlaps_are_refused_with_their_place(section, index, change, message):
    data = built_in("classroom").model_dump(mode="json")
    data[section][index] |= change
    with pytest.raises(Invalid, match=message):
        validate(ScaleSet, data)


def test_a_top_of_five_gets_bands_to_match():
    assert [band.up_to for band in FIVE_POINT.bands] == [6, 12, 24, 125]
    assert FIVE_POINT.threshold == 13


@given(st.sampled_from(BUILT_IN), st.lists(st.integers(2, 20), min_size=1, max_size=3))
def test_every_proposal_covers_each_rating_once(key, tops):
    scales = built_in(key)
    for top in tops:
        scales = validate(ScaleSet, rescaled(scales, top))
        for scale in SCALES:
            covered = [rating for level in scales.levels(scale) for rating in level.ratings]
            assert covered == list(range(1, top + 1))
