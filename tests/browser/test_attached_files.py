"""A PDF is read inside the review and the receipt."""

from playwright.sync_api import expect

from classroom.submissions.downloads import handed_file
from tests.classroom.scene import Scene
from tests.classroom.submissions.test_attachments import hand_in_files


def test_a_pdf_hand_in_is_shown_as_pictures(visit, transactional_db):
    scene = Scene(team_size=1)
    report = handed_file(scene.hand_in(scene.enrol("student2")), "pdf", "en")
    entry = scene.enrol("student1", full_name="Student One")
    scene.assignment.submissions.update(submitted_at="2020-01-01T00:00Z")
    submission = hand_in_files(scene, {"Student One.pdf": report})
    for user in (scene.teacher, entry.user):
        page = visit(user, submission.get_absolute_url())
        page.locator("#attachments").scroll_into_view_if_needed()
        first = page.get_by_alt_text("Page 1 of")
        expect(first).to_have_js_property("complete", True, timeout=30_000)
        assert first.evaluate("image => image.naturalWidth") > 1_000
