import random
import re

import pytest
from django.utils import timezone

from classroom import assignments
from classroom.models import Fingerprint, OriginalFile, SketchValue, Snapshot, Submission
from classroom.submissions import fingerprints
from classroom.submissions.flags import fingerprint, flags_on, withholds_suggestion
from classroom.submissions.handing_in import checked, record_submission
from tests.classroom.scene import Scene
from tests.helpers import logged_in, make_user
from worksheets.coach.library import built_in_components
from worksheets.domain.document import Cause, Document, Effect, Function, Mode, Part
from worksheets.examples import EXAMPLES, example

SYLLABLES = [a + b for a in "bvgdklmnprst" for b in "aeiou"]
KETTLE = example("kettle", "en")


def words(seed, count=4):
    rng = random.Random(seed)
    return " ".join("".join(rng.choices(SYLLABLES, k=3)) for _ in range(count))


def part(name, function, mode, effect, cause, rating=3):
    causes = [Cause(text=cause, occurrence=rating, detection=rating)]
    modes = [Mode(text=mode, effects=[Effect(text=effect, severity=rating, causes=causes)])]
    return Part(text=name, functions=[Function(text=function, modes=modes)])


def sheet(table, essay=None, rating=3):
    parts = [part(*(words(f"{table}{row}{cell}") for cell in range(5)), rating) for row in range(5)]
    return Document(parts=parts, explanation=words(essay or table, 80))


def reworded(document, change):
    def visit(value):
        if isinstance(value, dict):
            texts = ("text", "system_text", "rationale")
            return {k: change(v) if k in texts and v else visit(v) for k, v in value.items()}
        return [visit(one) for one in value] if isinstance(value, list | tuple) else value

    return Document(parts=visit(document.model_dump()["parts"]), explanation=words("own", 80))


def hand_in(scene, document, name="Ana", assignment=None):
    entry, _new = scene.course.roster.get_or_create(own_name=name)
    assignment = assignment or scene.assignment
    return record_submission(assignment, checked(document, assignment), {entry: {}}, timezone.now())


def kinds(scene, submission):
    return [flag.kind for flag in flags_on(submission, scene.teacher)]


def test_a_sheet_of_placeholders_is_filler(scene):
    submission = hand_in(scene, reworded(KETTLE, lambda _text: "asdf"))
    [flag] = flags_on(submission, scene.teacher)
    assert (flag.kind, flag.url, withholds_suggestion(submission)) == ("filler", "#row-1", True)


def test_a_placeholder_for_an_explanation_is_filler(scene):
    document = sheet("a").model_copy(update={"explanation": "asdf " * 200})
    assert kinds(scene, hand_in(scene, document)) == ["filler"]


def test_one_stray_placeholder_does_not_cost_the_suggestion(scene, django_assert_num_queries):
    parts = (*sheet("a").parts, part("Pump", "Move water", "Leaks", "Wet floor", "x"))
    submission = hand_in(scene, sheet("a").model_copy(update={"parts": parts}))
    assert submission.placeholders and kinds(scene, submission) == []
    with django_assert_num_queries(1):
        assert not withholds_suggestion(submission)


@pytest.mark.parametrize("language", ["en", "sr", "sr-latn"])
def test_every_example_is_recognised(scene, language):
    for key in EXAMPLES:
        submission = hand_in(scene, example(key, language))
        [flag] = flags_on(submission, scene.teacher)
        assert flag.kind == "example" and example(key, "en").title in flag.message
        assert withholds_suggestion(submission)
    page = scene.web.get(flag.url).text
    assert "proves nothing" in page and "<mark>" in page and example(key, language).title in page


@pytest.mark.parametrize(
    "change", [lambda text: f"{text} too", lambda text: " ".join(["Our", *text.split()[1:]])]
)
def test_an_example_with_every_cell_edited_is_recognised(scene, change):
    assert kinds(scene, hand_in(scene, reworded(KETTLE, change))) == ["example"]


def test_the_starter_is_flagged_only_while_next_to_nothing_is_added(db):
    scene = Scene(starter_json=KETTLE.model_dump_json())
    [flag] = flags_on(hand_in(scene, KETTLE.model_copy(update={"title": "Mine"})), scene.teacher)
    assert flag.kind == "example" and "starter sheet" in flag.message
    assert "beside the starter sheet" in scene.web.get(flag.url).text
    for name in ("Bo", "Cy"):
        grown = KETTLE.model_copy(update={"parts": KETTLE.parts + sheet(name).parts})
        assert kinds(scene, hand_in(scene, grown, name)) == []


@pytest.mark.parametrize("language", ["en", "sr-latn"])
def test_the_library_is_no_evidence(scene, language):
    parts = [
        part(one.name, one.function, one.modes[0].text, "", one.modes[0].causes[0].text)
        for one in built_in_components(language)[:8]
    ]
    hand_in(scene, Document(parts=parts), "Bo")
    assert kinds(scene, hand_in(scene, Document(parts=parts))) == []


def test_the_courses_components_are_no_evidence_even_if_added_later(scene):
    parts = [part(words(n), words(n + 10), words(n + 20), "", words(n + 30)) for n in range(5)]
    hand_in(scene, Document(parts=parts), "Bo")
    submission = hand_in(scene, Document(parts=parts))
    assert kinds(scene, submission) == ["similar"]
    for one in parts:
        scene.course.components.create(name=one.text, part_json=one.model_dump_json())
    assert kinds(scene, submission) == []


def test_tables_and_texts_match_separately_here_and_in_class_insight(scene):
    table = hand_in(scene, sheet("a", "other"), "Table")
    essay = hand_in(scene, sheet("b", "a"), "Essay")
    hand_in(scene, sheet("c"), "Honest")
    submission = hand_in(scene, sheet("a"))
    assert {flag.message for flag in flags_on(submission, scene.teacher)} == {
        "Similar to the hand-in of Table: Table 100%.",
        "Similar to the hand-in of Essay: Explanation 100%.",
    }
    assert not withholds_suggestion(submission)
    pairs = scene.web.get(f"{scene.url}insight/").context["pairs"]
    assert {(pair.first, pair.second) for pair, *_names in pairs} == {
        (table.pk, submission.pk),
        (essay.pk, submission.pk),
    }


def test_the_same_ratings_make_the_better_match(scene):
    hand_in(scene, sheet("a", "x"), "Same")
    hand_in(scene, sheet("a", "y", rating=4), "Other")
    first, second = flags_on(hand_in(scene, sheet("a")), scene.teacher)
    assert "Same: Table 100%" in first.message and "Other: Table 91%" in second.message


def test_own_versions_do_not_match_and_others_match_once_each(scene):
    for name in ("Cy", *["Bo"] * 20, *["Ana"] * 3):
        submission = hand_in(scene, sheet("a"), name)
    assert [flag.message.split()[5] for flag in flags_on(submission, scene.teacher)] == [
        "Bo:",
        "Cy:",
    ]
    for name in "DEF":
        hand_in(scene, sheet("a"), name)
    assert kinds(scene, submission) == ["similar"] * 3


def test_two_kettles_match(scene):
    hand_in(scene, example("kettle", "sr"), "Bo")
    assert kinds(scene, hand_in(scene, example("kettle", "sr-latn"))) == ["example", "similar"]


def test_last_years_sheet_is_shown_only_to_one_who_teaches_both_courses(scene, me):
    hand_in(Scene(teacher=scene.teacher), sheet("a"), "Veteran")
    hand_in(Scene(teacher=make_user("stranger", is_instructor=True)), sheet("a"), "Elsewhere")
    work = checked(sheet("a"), scene.assignment)
    submission = record_submission(scene.assignment, work, {me: {}}, timezone.now())
    [flag] = flags_on(submission, scene.teacher)
    assert "Veteran (Maintenance, FMEA)" in flag.message and "Veteran" not in flag.nameless
    page = scene.web.get(flag.url).text
    assert "Veteran" in page and "proves nothing" in page and "<mark>3 × 3 × 3</mark>" in page

    assistant = make_user("assistant", is_instructor=True)
    scene.course.instructors.add(assistant)
    for user in (assistant, me.user):
        assert flags_on(submission, user) == []
        assert logged_in(user).get(flag.url).status_code == 404
    assert logged_in(me.user).get(f"/hand-ins/{submission.pk}/example/").status_code == 404


def test_hidden_names_stay_hidden_in_the_evidence(scene):
    other, submission = hand_in(scene, KETTLE, "Bojana"), hand_in(scene, KETTLE, "Anastasija")
    session = scene.web.session
    session["names_hidden"] = True
    session.save()
    urls = [flag.url for flag in flags_on(submission, scene.teacher)]
    for url in (*urls, f"{scene.url}insight/", f"{scene.url}insight/{other.pk}/{submission.pk}/"):
        page = scene.web.get(url).text
        assert f"Hand-in {submission.pk}" in page
        assert "Bojana" not in page and "Anastasija" not in page


def test_wrong_rpns_come_from_the_file(scene):
    submission = hand_in(scene, sheet("a"))
    OriginalFile.objects.create(submission=submission, name="a.csv", findings={"wrong_rpns": 2})
    [flag] = flags_on(submission, scene.teacher)
    assert (flag.kind, flag.url) == ("wrong_rpn", "#original")


def test_only_sheets_are_flagged_or_matched(scene):
    exercise = assignments.create_assignment(
        course=scene.course, kind="rbd", title="RBD", due=timezone.now()
    )
    answer = exercise.submissions.create(submitted_at=timezone.now())
    file = scene.assignment.submissions.create(submitted_at=timezone.now(), has_sheet=False)
    for submission in (answer, file):
        fingerprint(submission)
        assert kinds(scene, submission) == [] and not withholds_suggestion(submission)
    assert kinds(scene, hand_in(scene, sheet("a"))) == [] and Fingerprint.objects.count() == 1


def test_hand_ins_from_before_an_upgrade_are_indexed_once(scene, monkeypatch):
    kettle, damaged = hand_in(scene, KETTLE, "Bo"), hand_in(scene, sheet("b"), "Cy")
    hand_in(scene, sheet("a"), "Di")
    submission = hand_in(scene, sheet("a"))
    Snapshot.objects.filter(pk=damaged.pk).update(document_json="{")
    for table in (Fingerprint, SketchValue):
        table.objects.all().delete()

    monkeypatch.setattr(fingerprints, "_BATCH", 1)
    fingerprints.fill_in(Submission.objects.all(), seconds=0)
    assert Fingerprint.objects.count() == 1
    assert kinds(scene, submission) == ["similar"] and Fingerprint.objects.count() == 4
    values = SketchValue.objects.count()
    assert withholds_suggestion(kettle) and kinds(scene, kettle) == ["example"]
    fingerprint(kettle)
    assert SketchValue.objects.count() == values


@pytest.mark.parametrize("is_upgraded", [False, True])
def test_the_class_table_marks_each_kind_of_flag(scene, is_upgraded):
    documents = [reworded(KETTLE, lambda _text: "asdf"), KETTLE, *map(sheet, "aabc")]
    handed = [hand_in(scene, one, f"student{at}") for at, one in enumerate(documents)]
    for submission, count in zip(handed[4:], (2, 0), strict=True):
        OriginalFile.objects.create(submission=submission, findings={"wrong_rpns": count})
    if is_upgraded:
        Fingerprint.objects.all().delete()
        Snapshot.objects.filter(pk=handed[-1].pk).update(document_json="{")
    rows = scene.web.get(scene.url).text.split("<tr>")[2:]
    assert [re.findall('"badge flag">(.*?)<', row) for row in rows] == [
        ["Placeholder text"],
        ["Example or starter"],
        ["Similar to another"],
        ["Similar to another"],
        ["Wrong RPNs"],
        [],
    ]


@pytest.mark.parametrize(
    ("table", "texts", "start"),
    [
        (KETTLE, sheet("a"), "N% of the table comes"),
        (sheet("a"), KETTLE, "N% of the long texts comes"),
        (KETTLE, KETTLE, "N% of the table and N% of the long texts come"),
    ],
)
def test_the_example_flag_is_a_sentence(scene, table, texts, start):
    document = Document(parts=table.parts, explanation=texts.explanation)
    [flag] = flags_on(hand_in(scene, document), scene.teacher)
    assert (
        re.sub(r"\d+", "N", flag.message) == f"{start} from the built-in example “{KETTLE.title}”."
    )
