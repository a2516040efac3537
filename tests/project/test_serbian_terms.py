"""Serbian uses “оцена” for a rating, and “поени” or “бодовање” for a grade."""

import re

import polib
import pytest

from scripts import messages

ENGLISH_GRADE = re.compile(r"\b(grad(e|es|ed|ing|ebook)|mark(s|ed|ing)?|points)\b", re.IGNORECASE)
ENGLISH_RATING = re.compile(r"\b(rat(e|es|ed|ing|ings)|levels?|detection)\b", re.IGNORECASE)
SERBIAN_GRADE = re.compile(r"\b(поен|бод)", re.IGNORECASE)
SERBIAN_RATING = re.compile(r"\b(не)?оце[нњ]", re.IGNORECASE)

# The gradebook's worksheet and file keep their name, because other files may refer to it.
EXPORTED_NAMES = {"Grades"}


def translations():
    """Pairs of English and Serbian text from both catalogues, without placeholders."""
    for domain in messages.DOMAINS:
        for entry in polib.pofile(str(messages.path_of("sr", domain))):
            if entry.msgid not in EXPORTED_NAMES:
                english = re.sub(r"%\(\w+\)\w", "", entry.msgid)
                for serbian in entry.msgstr_plural.values() or [entry.msgstr]:
                    yield english, serbian


@pytest.mark.parametrize(
    ("topic", "other_topic", "other_word"),
    [
        pytest.param(ENGLISH_GRADE, ENGLISH_RATING, SERBIAN_RATING, id="grades"),
        pytest.param(ENGLISH_RATING, ENGLISH_GRADE, SERBIAN_GRADE, id="ratings"),
    ],
)
def test_grades_and_ratings_do_not_share_a_serbian_word(topic, other_topic, other_word):
    on_topic = [
        (english, serbian)
        for english, serbian in translations()
        if topic.search(english) and not other_topic.search(english)
    ]
    assert on_topic
    assert [english for english, serbian in on_topic if other_word.search(serbian)] == []
