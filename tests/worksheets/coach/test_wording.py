import time

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.worksheets.coach.scoring import found_in, one_row, rules_about
from worksheets.coach.findings import WORDING_RULES
from worksheets.coach.wording.judging import judge
from worksheets.coach.wording.lexicon import Lexicon
from worksheets.examples import example

COLUMNS = ("part", "function", "mode", "effect", "system_effect", "cause", "control", "measure")


@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
@pytest.mark.parametrize("key", ["mower", "atm", "ship", "kettle"])
def test_the_examples_draw_no_wording_remark(key, language):
    assert [one for one in found_in(example(key, language)) if one.rule in WORDING_RULES] == []


@pytest.mark.parametrize(
    "text",
    [
        *("Explosion der Batterie", "Dichtungsverschleiß", "Kunststoffschlauch", "Schlag", "Wert"),
        *("Pęknięcie wału", "Wstrzymanie", "Strč prst skrz krk", "Zmrzl", "Risque d'explosion"),
        *("轴承磨损", "漏", "ベアリングの摩耗", "Износ подшипника", "تآكل المحمل", "Fjäder"),
        *("крт", "врх", "Čvrst", "EMI", "PTFE", "M8x1.25", "6204-2RS", "σ = F/A", "5 mm", "3 µm"),
    ],
)
def test_other_languages_codes_and_formulas_draw_no_remark(text):
    assert {field: rules for field in COLUMNS if (rules := rules_about(field, text))} == {}


@pytest.mark.parametrize("text", ["Повређен радник", "povređen", "povredjen", "povreden", "смрт"])
def test_serbian_is_read_however_it_is_typed(text):
    assert rules_about("effect", text) == {"harm"}


@pytest.mark.parametrize(
    ("field", "text"),
    [("control", "None"), ("control", "-"), ("control", "Test"), ("part", "6204"), ("part", "AAA")],
)
def test_a_short_true_answer_is_no_placeholder(field, text):
    assert rules_about(field, text) == set()


@pytest.mark.parametrize("text", ["bla " * 200, "We analysed the pump and found risks. " * 30])
def test_an_essay_that_repeats_itself_is_filler(text):
    [found] = found_in(one_row(sheet={"explanation": text}))
    assert (found.rule, found.row, found.field) == ("filler", None, "explanation")


def test_a_list_takes_endings_stems_and_either_script():
    lexicon = Lexicon({"endings": "a, om", "vague": "квар~, pokvar*,\n*irati, Đubre"})
    for word in ("kvar", "kvarom", "pokvaren", "testirati", "dubre"):
        assert lexicon.kinds_of(lexicon.patterns_of(word)) == {"vague"}
    assert not lexicon.patterns_of("kvarc")


@pytest.mark.parametrize("piece", ["a", "ab", "no fire ", "user cut ", "1-", "'", "12", " - "])
def test_a_long_cell_does_not_stall(piece):
    numbered = " ".join(f"{piece}{number}" for number in range(2000))
    start = time.process_time()
    for field in COLUMNS:
        judge(field, (piece * 5000)[:4999] + "x")
        judge(field, numbered[:5000])
    assert time.process_time() - start < 2


PIECES = "no not should be the user fire burn check replace and , . ' 1 не треба повреда квар тест"


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(st.text() | st.lists(st.sampled_from(PIECES.split()), max_size=6).map(" ".join))
def test_no_text_raises(text):
    for field in (*COLUMNS, "rationale", "title", "explanation"):
        judge(field, text)
