"""A report's text, as the sheet's title, explanation and comments."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.classroom.scene import Scene
from tests.classroom.submissions.test_uploads import accept, upload
from tests.worksheets.imports.making import HEADER, ROW, read, sample, xlsx, zipped
from tests.worksheets.imports.making_word import word
from worksheets.domain.rows import rows_of
from worksheets.models import Sheet

EXPLAINED = ("Explanation", "We chose the brake.", "Comment on the RPNs", "Rust is worst.")


def test_a_numbered_chapter_is_not_the_title():
    assert read(word("Brake", (HEADER, ROW))).document.title == "Brake"
    assert read(word("1. Scope", (HEADER, ROW))).document.title == ""


def test_a_report_s_other_tables_can_be_kept_as_a_comment():
    assert "It draws the current" in read(sample("more/one-table.docx")).notes


@pytest.mark.parametrize(
    "files",
    [
        {"both.docx": word("Bicycle", [HEADER, ROW], *EXPLAINED)},
        {"text.docx": word("Bicycle", *EXPLAINED), "table.xlsx": xlsx(HEADER, ROW)},
    ],
    ids=["one file", "two files"],
)
class TestProse:
    @pytest.mark.parametrize("is_taken", [True, False])
    def test_is_offered_in_the_preview(self, web, files, is_taken):
        uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
        url = web.post("/imports/", {"file": uploads}).url
        assert "Rust is worst." in web.get(url).text
        web.post(url, {"create": "", "offered": ""} | ({"prose": "on"} if is_taken else {}))
        sheet = Sheet.objects.get()
        assert (sheet.explanation, sheet.rpn_comment) == (EXPLAINED[1::2] if is_taken else ("", ""))

    def test_comes_with_a_hand_in_from_a_zip(self, db, files):
        scene = Scene(team_size=1)
        entry = scene.enrol("student1", full_name="Student One")
        folder = "Student One_1_assignsubmission_file"
        upload(scene, {"all.zip": zipped({f"{folder}/{name}": one for name, one in files.items()})})
        accept(scene)
        document = scene.standing(entry).counting.submission.document
        assert (document.explanation, document.rpn_comment) == EXPLAINED[1::2]
        assert [row.risk.rpn for row in rows_of(document)] == [108]
