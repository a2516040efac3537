"""Markup, quotes and formula signs in every field and file name stay text everywhere."""

import csv
import io
from html.parser import HTMLParser
from uuid import uuid4
from zipfile import ZipFile

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from classroom import components, exercises
from classroom.grades import grading
from classroom.models import Assignment, Course, CourseRemark, Remark, RosterEntry
from classroom.moodle.downloads import Download
from classroom.submissions import class_zip, uploads
from fmea_site.accounts.models import Token, User
from reliability.exercise.answers import Answer
from reliability.models import StoredComponent, StoredDiagram
from reliability.waiting_models import WaitingModel, keep_model
from scales.models import CustomScaleSet
from tests.fmea_site.test_routes import World
from tests.helpers import edit, logged_in, nodes, workbook
from worksheets.collaboration.comments import add_comment
from worksheets.domain.hierarchy import LEVELS
from worksheets.domain.steps import Set
from worksheets.models import Upload

TEXT = '=1+1"\'><evil x="1">#panic() {{7*7}}'
FREE_TEXT = {"text", "system_text", "rationale", "title", "explanation", "rpn_comment"}


@pytest.fixture
def world(student):
    world = World(student)
    scene, sheet = world.scene, world.sheet
    scales = CustomScaleSet.objects.get().scales.model_dump(mode="json") | {"name": TEXT}
    for section in ("bands", "severity", "detection"):
        scales[section] = [one | {"name": TEXT} for one in scales[section]]
    definition = type(sheet.scales).model_validate(scales).model_dump_json()
    fields = {
        User: ("full_name", "student_number"),
        Course: ("name",),
        Assignment: ("title", "instructions"),
        StoredDiagram: ("title",),
        StoredComponent: ("label",),
        Token: ("name",),
        CourseRemark: ("text",),
        RosterEntry: ("group",),
        Upload: ("name",),
    }
    for model, names in fields.items():
        model.objects.update(**dict.fromkeys(names, TEXT))
    Assignment.objects.update(scales_json=definition, released=True)
    CustomScaleSet.objects.update(definition=definition)
    Remark.objects.create(owner=scene.teacher, text=TEXT)
    scene.assignment.refresh_from_db()
    for name, level in LEVELS.items():
        for field in FREE_TEXT.intersection(level.fields) | set(level.ratings):
            value = TEXT if field in FREE_TEXT else 9
            edit(sheet, Set(level=name, id=nodes(sheet, name)[0].id, field=field, value=value))
    add_comment(sheet=sheet, by=student, comment_id=uuid4(), text=TEXT)
    entry = scene.course.roster.get(user=student)
    world.submission = scene.hand_in(entry, sheet)
    grading.set_feedback(submission=world.submission, text=TEXT, by=scene.teacher)
    grading.comment_on_row(submission=world.submission, row=1, text=TEXT)
    grading.set_points(submission=world.submission, points=1, by=scene.teacher)
    world.submission.given_remarks.create(remark=scene.course.remarks.get(), row=1)
    world.submission.authorships.update(appeal=TEXT, appealed_at=timezone.now())
    components.add_components(course=scene.course, document=world.submission.document)
    world.parameters |= dict.fromkeys(("submission_id", "first_id"), world.submission.pk)
    exercise = exercises.exercise_for(assignment=world.exercise, entry=entry)
    world.answer = exercises.hand_in_answer(exercise=exercise, answer=Answer("0.5", working=TEXT))
    lines = io.StringIO()
    csv.writer(lines).writerows([[TEXT], ["Failure mode", "Cause", "Severity", TEXT], [TEXT] * 4])
    content = lines.getvalue().encode()
    Upload.objects.update(content=content)
    model = WaitingModel(files=[(TEXT, b"<opsa-mef/>")], tops=[TEXT, "other"])
    world.waiting_model = keep_model(model=model, owner=student)
    downloads = [Download(TEXT, TEXT, "1", content), Download(TEXT, TEXT, "2", b"x")]
    uploads.advance(
        intake=uploads.begin(assignment=scene.assignment, by=scene.teacher, downloads=downloads)
    )
    return world


class Tags(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.names, self.text = set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.names |= {tag, *(name for name, _value in attributes)}

    def handle_data(self, data):
        self.text += data


def test_on_every_page(world):
    pages = world.pages()
    failed = {page.request["PATH_INFO"] for page in pages if page.status_code >= 400}
    assert [path for path in failed if not path.endswith("/original/")] == []  # it has no file
    parsed = [
        (page.request["PATH_INFO"], Tags(page.text))
        for page in pages
        if "ml" in page["Content-Type"]
    ]
    assert [
        path for path, tags in parsed if "evil" in tags.names or "#panic() 49" in tags.text
    ] == []
    assert sum(TEXT in tags.text for _path, tags in parsed) > 50


def test_in_every_export(world):
    teacher, scene = logged_in(world.scene.teacher), world.scene
    bundle = class_zip.begin(assignment=scene.assignment, by=scene.teacher, language="en")
    while class_zip.progress(bundle)["done"] < class_zip.progress(bundle)["total"]:
        class_zip.advance(bundle=bundle)
    urls = [
        *(f"/sheets/{world.sheet.pk}/download/{kind}/" for kind in ("xlsx", "csv", "pdf")),
        *(f"/courses/{scene.course.pk}/grades/{kind}/" for kind in ("xlsx", "csv")),
        *(
            reverse("reliability:download", args=[world.diagram.pk, kind])
            for kind in ("svg", "pdf")
        ),
        f"{world.answer.get_absolute_url()}download/pdf/",
        f"{scene.url}zip/download/",
    ]
    for url in urls:
        response = teacher.get(url)
        content = response.getvalue()
        assert not set("<>'/\\").intersection(response["Content-Disposition"]), url
        if url.endswith("xlsx/"):
            cells = [cell for page in workbook(content) for row in page.iter_rows() for cell in row]
            assert {cell.data_type for cell in cells if "evil" in str(cell.value)} == {"s"}
        elif url.endswith("csv/"):
            cells = [
                cell
                for line in csv.reader(io.StringIO(content.decode("utf-8-sig")))
                for cell in line
            ]
            assert f"'{TEXT}" in cells and not any(cell.startswith("=") for cell in cells)
        elif url.endswith("pdf/"):
            assert "#panic()" in "".join(
                page.extract_text() for page in PdfReader(io.BytesIO(content)).pages
            )
        elif url.endswith("svg/"):
            assert "#panic()" in Tags(content.decode()).text
            assert "evil" not in Tags(content.decode()).names
        else:
            names = "".join(ZipFile(io.BytesIO(content)).namelist())
            assert "evil" in names
            assert not set('<>"\\').intersection(names)
