"""The demo's course is in the language of the site, or else of the terminal."""

import re

import pytest
from django.utils import translation

from classroom.models import Assignment, Course, Submission
from classroom.submissions.similarity import texts_of
from fmea_site import demo
from fmea_site.demo.hand_ins import varied_sheets
from worksheets.models import Sheet


@pytest.mark.parametrize(
    ("site", "terminal", "language", "name"),
    [
        ("", "en", "en", "Maintenance engineering"),
        ("", "sr", "sr", "Инжењерство одржавања"),
        ("sr-latn", "en", "sr-latn", "Inženjerstvo održavanja"),
    ],
)
def test_the_language_of_the_demo(db, settings, monkeypatch, site, terminal, language, name):
    monkeypatch.setenv("FMEA_LANGUAGE", site)
    settings.LANGUAGE_CODE = site or "en"
    with translation.override(terminal):
        demo.seed()
    course = Course.objects.get()
    assert course.name == name
    assert Assignment.objects.first().instructions
    examples = Sheet.objects.filter(owner__username="student1")
    assert {one.language for one in examples} == {language}
    if language == "sr":
        texts = [
            *(f"{one.title} {one.instructions}" for one in course.assignments.all()),
            *course.remarks.values_list("text", flat=True),
            *course.roster.values_list("group", flat=True),
            *Submission.objects.values_list("feedback", flat=True),
        ]
        assert [text for text in texts if re.search("[a-z]", text)] == []


def test_the_invented_sheets_are_wholly_translated():
    *honest, _filler = varied_sheets("sr")
    texts = [text for document in honest for text in (document.title, *texts_of(document))]
    assert [text for text in texts if re.search("[a-z]", text)] == []
