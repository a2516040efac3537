from collections import Counter
from random import Random

import pytest

from classroom.stories import drill
from classroom.stories.answers import right_rows
from classroom.stories.marking import mark
from classroom.stories.story import BUILT_IN, Story, built_in_story, varied
from classroom.stories.writing import reworded, story_from
from fmea_common.errors import Refusal
from worksheets.examples import EXAMPLES, example
from worksheets.imports.readers.json_file import parse_document

MOWER = story_from(example("mower", "en"))
TEXT = MOWER.telling("en").text


def sheet(*causes, mode="Slips", effect="Stops", severity=8):
    effects = [{"text": effect, "severity": severity, "causes": list(causes)}]
    parts = [{"functions": [{"modes": [{"text": mode, "effects": effects}]}]}]
    return parse_document({"format": "fmea-sheet", "version": 1, "parts": parts})


def cause(text, occurrence=3, detection=4):
    return {"text": text, "occurrence": occurrence, "detection": detection}


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
def test_a_built_in_story_tells_every_phrase_and_rating(name, language):
    story = built_in_story(name)
    telling = story.telling(language)
    alone = Story(ratings=story.ratings, tellings={language: telling})
    assert reworded(alone, telling.text) == alone
    assert not set(story.plain_prose(language)) & set("[]{}|")
    orders = {varied(story, Random(seed)).prose(language)[1][0].words for seed in range(20)}
    assert len(orders) > 1


@pytest.mark.parametrize("key", EXAMPLES)
@pytest.mark.parametrize("language", ["en", "sr"])
def test_any_example_makes_a_story_that_can_be_solved(key, language):
    story = story_from(example(key, language))
    assert reworded(story, story.telling(language).text) == story
    story = varied(story, Random(1))
    assert all(phrase in story.plain_prose(language) for phrase in story.phrases(language))
    assert mark(story, right_rows(story, language)).share == 1


def test_signs_in_a_phrase_stay_as_they_are():
    texts = ["Gap [a|b] {R1:9}", "50% of %(own)s", "?", "Two\n\nlines"]
    story = story_from(sheet(*map(cause, texts)))
    assert all(f"“{text}”" in story.plain_prose("en") for text in texts)
    assert mark(story, right_rows(story, "en")).share == 1


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (sheet(cause("Wear", detection=None)), "three ratings. “Detection R3, row 1” is empty."),
        (
            sheet(cause("Wear"), cause("slips")),
            "row 2: “Slips” also stands in “Failure mode, row 1”",
        ),
        (sheet(cause("Wear"), cause("Wear", 5)), "Failure cause, row 2: this row stands twice"),
        (sheet(*(cause(f"Cause {n}") for n in range(101))), "at most 100 rows"),
    ],
)
def test_a_sheet_that_cannot_make_a_story_is_refused(document, message):
    with pytest.raises(Refusal, match=message):
        story_from(document)


def test_a_phrase_may_be_reworded_in_the_story():
    story = reworded(MOWER, TEXT.replace("[Poor lubrication]", "[Poor lubrication|too dry]"))
    assert "too dry" in story.plain_prose("en")
    assert "Poor lubrication" not in story.plain_prose("en")
    assert "Poor lubrication" in story.phrases("en")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[Poor lubrication]", "grease", "must still hold [Poor lubrication]"),
        ("{R1:2}", "{R1:2} {r1:2}", "This mark is broken: {r1:2}"),
        ("[Poor lubrication]", "[Poor lubrication|a gear breaks]", "in the words of another"),
        ("{R1:2}", "3", "must still hold {R1:2}"),
        ("[Poor lubrication]", "[Grease]", "[Grease] is not in the sheet"),
        ("{R1:2}", "{R1:2} {R1:4}", "{R1:4} is not in the sheet"),
        ("{R1:2}", "{R1:2} {R1:0} [ ]", "{R1:0} is not in the sheet"),
    ],
)
def test_a_reworded_story_must_keep_its_marks(old, new, message):
    with pytest.raises(Refusal) as refusal:
        reworded(MOWER, TEXT.replace(old, new))
    assert message in str(refusal.value)


def test_a_drill_asks_about_every_kind_and_no_subject_twice():
    counts = set()
    for seed in range(50):
        asked = drill.questions(seed)
        assert {one.kind for one in asked} == set(drill.KINDS)
        assert len({one.part["sr"] for one in asked}) == drill.LENGTH
        counts.add(Counter(one.kind for one in asked)["cause"])
    assert len(counts) > 2
