from datetime import timedelta
from uuid import uuid4

from django.utils import timezone

from tests.helpers import logged_in, nodes, set_first
from worksheets.collaboration.sharing import make_link, people_of
from worksheets.models import Presence
from worksheets.storage import load_document


def roles(sheet):
    sheet.refresh_from_db()
    return {user.username: role for user, role in people_of(sheet)}


def change(web, sheet, username, role):
    return web.post(f"/sheets/{sheet.pk}/members/change/", {"username": username, "role": role})


def test_inviting_by_username_and_what_is_refused(web, mower, outsider):
    assert "no account with the username “nobody”" in change(web, mower, "nobody", "editor").text
    assert "owns the sheet" in change(web, mower, "student1", "viewer").text
    assert "Only a member" in change(web, mower, "outsider", "owner").text
    assert "must be one of" in change(web, mower, "outsider", "king").text
    change(web, mower, " Outsider ", "viewer")
    assert roles(mower) == {"student1": "owner", "outsider": "viewer"}
    assert "Lawn mower drive" in logged_in(outsider).get("/").text


def test_the_authors_are_the_owner_and_the_editors(mower, editor, viewer):
    assert [author.name for author in load_document(mower).authors] == [
        "Student One",
        "Student Two",
    ]


def test_an_owner_can_leave_only_after_passing_the_sheet_on(web, mower, viewer):
    assert "An owner cannot leave" in web.post(f"/sheets/{mower.pk}/members/leave/").text
    change(web, mower, "student3", "owner")
    assert roles(mower) == {"student3": "owner", "student1": "editor"}
    web.post(f"/sheets/{mower.pk}/members/leave/")
    assert roles(mower) == {"student3": "owner"}


def test_a_link_admits_until_it_is_withdrawn_and_lowers_no_role(web, mower, editor, outsider):
    link = f"/join/{make_link(sheet=mower, role='viewer').token}/"
    logged_in(outsider).get(link)
    assert "outsider" not in roles(mower)
    for user in (outsider, editor, mower.owner):
        logged_in(user).post(link)
    assert roles(mower) == {"student1": "owner", "student2": "editor", "outsider": "viewer"}
    web.post(f"/sheets/{mower.pk}/members/link/", {"role": "viewer", "withdraw": ""})
    assert logged_in(outsider).get(link).status_code == 404


def test_someone_removed_cannot_come_back_by_the_old_link(web, mower, editor):
    link = f"/join/{make_link(sheet=mower, role='editor').token}/"
    assert logged_in(editor).get(link, follow=True).status_code == 200
    change(web, mower, "student2", "none")
    assert logged_in(editor).post(link).status_code == 404


def poll(client, sheet, counters=None, **where):
    url = f"/sheets/{sheet.pk}/poll/"
    query = {
        key: value for key, value in (counters or {}).items() if key not in ("people", "update")
    }
    return (
        client.post(url, where, "application/json", query_params=query)
        if where
        else client.get(url, query)
    )


def test_an_idle_poll_is_empty_and_takes_one_query_beyond_the_login(
    web, mower, django_assert_num_queries
):
    counters = poll(web, mower).json()
    with django_assert_num_queries(3):
        assert poll(web, mower, counters).status_code == 204
    set_first(mower, "part", "text", "News")
    news = poll(web, mower, counters).json()
    assert news["update"]["values"][0][2] == "News"
    assert "people" not in news


def test_presence_is_news_only_when_someone_comes_moves_or_goes(web, mower, viewer):
    other, tab = logged_in(viewer), uuid4()
    poll(other, mower, tab=tab, cell="a:text")
    counters = poll(web, mower).json()
    assert [(one["name"], one["cell"]) for one in counters["people"]] == [
        ("Student Three", "a:text")
    ]
    poll(other, mower, tab=tab, cell="a:text")
    assert poll(web, mower, counters).status_code == 204
    poll(other, mower, tab=tab, leaving=True)
    assert poll(web, mower, counters).json()["people"] == []
    poll(other, mower, tab=tab, cell="b:text")
    Presence.objects.update(seen_at=timezone.now() - timedelta(minutes=2))
    assert poll(web, mower, counters).json()["people"] == []


def comment(user, sheet, **body):
    body = {"action": "add", "id": uuid4(), "text": "Why 7?"} | body
    return logged_in(user).post(f"/sheets/{sheet.pk}/comments/", body, "application/json")


def test_a_viewer_comments_on_a_row_once_and_the_start_page_shows_it_until_read(
    web, mower, student, viewer
):
    same = {"id": uuid4(), "node": nodes(mower, "cause")[1].id, "text": "<i>Why 7?</i>"}
    comment(viewer, mower, **same)
    pane = comment(viewer, mower, **same)
    assert "Row 2 (A part was made wrongly)" in pane.text
    assert pane.text.count('<p class="typed">&lt;i&gt;Why 7?') == 1
    assert "1 new comment" in web.get("/").text
    authors_page = logged_in(viewer).get("/").text
    assert "Lawn mower drive" in authors_page
    assert "new comment" not in authors_page
    comment(viewer, mower)  # arrives while the first is being read
    comment(student, mower, action="read", number=pane.context["last"])
    assert "1 new comment" in web.get("/").text


def test_resolving_is_for_editors_and_the_author_and_a_reply_reopens(mower, editor, viewer):
    thread = uuid4()
    comment(editor, mower, id=thread)
    assert comment(viewer, mower, action="resolve", id=thread).status_code == 403
    assert len(comment(mower.owner, mower, action="resolve", id=thread).context["resolved"]) == 1
    [reopened] = comment(viewer, mower, reply_to=thread, text="Not yet").context["open"]
    assert [one.text for one in reopened["comments"]] == ["Why 7?", "Not yet"]


def test_a_bad_comment_is_refused_with_the_cause(mower, student):
    cases = {
        "Write something": {"text": " "},
        "too long": {"text": "x" * 5001},
        "no such row": {"node": uuid4()},
        "no longer exists": {"reply_to": uuid4()},
    }
    for message, body in cases.items():
        assert message in comment(student, mower, **body).json()["message"]
    assert not mower.comments.exists()
