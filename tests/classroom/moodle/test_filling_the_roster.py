"""The roster and its groups, from Moodle's participants."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from classroom import courses
from classroom.submissions.no_hand_in import give_points

ENGLISH = ["First name", "Last name", "Email address", "Groups"]
SERBIAN = ["Име", "Презиме", "Адреса е-поште", "Групе"]
PEOPLE = [["Student", "One", "one@example.org", "A"], ["Ана", "Илић", "Ana@example.org", "<B>"]]


def as_csv(lines):
    return "\n".join(",".join(line) for line in lines).encode()


def as_excel(lines):
    workbook, target = Workbook(), io.BytesIO()
    for line in lines:
        workbook.active.append(line)
    workbook.save(target)
    return target.getvalue()


def fill(scene, content):
    url = f"/courses/{scene.course.pk}/roster/"
    comparison = scene.web.post(url, {"file": SimpleUploadedFile("a", content)}).context[
        "comparison"
    ]
    for _twice in range(2):
        page = scene.web.post(f"{url}fill/", {"people": comparison["people"]}, follow=True)
    return page


def groups(scene):
    return {str(one): one.group for one in courses.roster_of(scene.course)}


@pytest.mark.parametrize("write", [as_csv, as_excel])
@pytest.mark.parametrize("header", [ENGLISH, SERBIAN])
def test_one_click_adds_the_missing_and_sets_the_groups(scene, header, write):
    scene.enrol("student1", full_name="Student One")
    assert "&lt;B&gt;" in fill(scene, write([header, *PEOPLE])).text
    assert groups(scene) == {"Student One": "A", "Ана Илић": "<B>"}
    fill(scene, write([line[:3] for line in (header, *PEOPLE)]))
    assert groups(scene) == {"Student One": "A", "Ана Илић": "<B>"}


def test_instructors_namesakes_and_those_taken_off_are_not_added(scene):
    scene.teacher.email = "teacher@example.org"
    scene.teacher.save()
    courses.set_removed(entry=scene.enrol("student1", full_name="Student One"), removed=True)
    for name in ("twin1", "twin2"):
        scene.enrol(name, full_name="Ana Ilić")
    fill(scene, as_csv([ENGLISH, *PEOPLE, ["The", "Teacher", "teacher@example.org", ""]]))
    assert (scene.course.roster.count(), groups(scene)) == (3, {"Ana Ilić": ""})


def test_joining_takes_over_only_an_entry_with_no_hand_ins(scene):
    fill(scene, as_csv([ENGLISH, *PEOPLE]))
    one, ana = scene.course.roster.order_by("pk")
    assert scene.enrol("ana") == ana
    give_points(assignment=scene.assignment, entry=one, points="3", by=scene.teacher)
    account = scene.enrol("one", full_name="Another Name")
    assert account != one
    url = f"/courses/{scene.course.pk}/roster/"
    assert f'name="into" value="{account.pk}"' in scene.web.get(url).text
    scene.web.post(f"{url}{one.pk}/", {"into": account.pk, "sure": ""})
    assert sorted(groups(scene).values()) == ["<B>", "A"]


def test_a_group_is_set_by_hand_and_a_damaged_form_is_refused(scene, me):
    url = f"/courses/{scene.course.pk}/roster/"
    scene.web.post(f"{url}{me.pk}/", {"action": "group", "group": " Lab\0 2 "})
    assert groups(scene) == {str(me): "Lab 2"}
    assert "list again" in scene.web.post(f"{url}fill/", {"people": "ж:x"}, follow=True).text
