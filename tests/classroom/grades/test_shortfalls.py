"""What a sheet lacks is stated as such, to its authors and to the reviewer."""

from classroom.grades.shortfalls import distinct, shortfalls
from tests.helpers import document_with
from worksheets.analysis.checklist import RULES, Settings
from worksheets.domain.document import Document
from worksheets.domain.rows import rows_of


def lacking(document):
    return shortfalls(document, rows_of(document), Settings())


def test_an_empty_sheet_fails_every_rule_and_each_reason_is_given_once():
    found = lacking(Document())
    assert [one.rule for one in found] == list(RULES)
    assert [str(one) for one in distinct(found)][3:6] == [
        "No cause is fully rated",
        "No RPN reaches 100",
        "No measure is chosen",
    ]


def test_the_rows_at_fault_are_named():
    high = {"text": "Wear: 2 mm", "occurrence": 9, "detection": 9}
    measured = high | {"rounds": [{"measures": [{"text": "Oil it"}]}]}
    found = {
        one.rule: str(one)
        for one in lacking(document_with({"text": "Rust"}, measured, *[high] * 6))
    }
    assert found["ratings"] == "A branch does not end in a rated cause (row 1)"
    assert found["rerated"] == "A round lacks its measure or its new ratings (row 2)"
    assert found["high_risks"] == "A high risk has no measure (rows 3, 4, 5, 6, 7, …)"


def test_the_hand_in_page_says_what_is_missing_and_what_to_do(scene, submission, web):
    page = web.get(f"{scene.url}hand-in/").text
    assert "<h1>Handing in: Bicycle brake</h1>" in page
    assert "A chosen measure has no reason" in page
    assert "say why you chose" in page
    assert "Every chosen measure says why" not in page


def test_the_reviewer_is_given_facts_and_no_orders(scene, submission):
    page = scene.web.get(submission.get_absolute_url()).text
    assert "The explanation is too short (words: 1 of 200)" in page
    assert "A chosen measure has no reason (rows 1, 3)" in page
    assert "(and 1 more rule)" in page
    assert "Explain your sheet" not in page
    assert "say why you chose" not in page


def test_class_insight_names_each_rule_as_the_assignments_form_does(scene, me):
    scene.hand_in(me)
    failed = {title for title, _count in scene.web.get(f"{scene.url}insight/").context["failed"]}
    form = scene.web.get(f"{scene.url}edit/").context["form"]
    assert "Every branch ends in a rated cause" in failed
    assert failed <= {rule.label for rule in form.rules()}
