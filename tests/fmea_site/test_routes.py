"""Every route and method, tried by everyone. A new one fails here until it is given an entry."""

from uuid import uuid4

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.urls import URLResolver, get_resolver, reverse

from classroom import assignments, password_links
from classroom.live import votes
from classroom.lti.models import Identity, Platform
from classroom.models import OriginalFile
from classroom.moodle.downloads import Download
from classroom.stories import attempts
from classroom.stories.story import COLUMNS
from classroom.submissions import class_zip, uploads
from fmea_site.accounts.tokens import make_token
from reliability.examples import examples
from reliability.formats.json_file import diagram_data
from reliability.storage import create_diagram, set_deleted
from reliability.waiting_models import WaitingModel, keep_model
from scales.library import create_set
from scales.scale_set import built_in
from tests.classroom.scene import Scene, story_details
from tests.classroom.submissions.pdfs import blank_pdf
from tests.fmea_site.routes import API, IN, PAGES, ROUTES
from tests.helpers import document_with, edit, logged_in, make_user, nodes, sheet_data
from worksheets.collaboration.sharing import make_link, share
from worksheets.domain.hierarchy import LEVELS, SHEET
from worksheets.domain.steps import Delete, Restore
from worksheets.sheets import create_sheet, delete_sheet
from worksheets.uploads import keep_upload

SCALES = built_in("classroom").model_dump(mode="json")
CSV = b"Failure mode,Effect,Cause\nBearing fails,Fan stops,Wear\n"
SLIDES = ("mistakes", "sheet&rows=6", "vote")
OF_AN_EXERCISE = {
    *(
        f"classroom:{name}"
        for name in ("draft", "poll_answer", "hand_in_answer", "exercise_pdf", "samples")
    ),
    "api:assignment-exercise",
}
OF_A_STORY = {
    f"classroom:{name}" for name in ("story_cell", "poll_story", "check_story", "hand_in_story")
}


def all_routes(patterns=None, namespace="", parameters=()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        own = (*parameters, *pattern.pattern.regex.groupindex)
        if getattr(pattern, "namespace", None) == "admin":
            continue  # one check guards them all: see accounts/test_administration.py
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from all_routes(pattern.url_patterns, inner, own)
        else:
            yield f"{namespace}{pattern.name}", (own, pattern.callback)


URLS = dict(all_routes())


def test_every_route_and_every_method_of_the_api_has_an_entry():
    assert set(URLS) == set(ROUTES)
    for name, methods in API.items():
        view = URLS[name][1].cls
        assert {
            one for one in ("get", "post", "put", "patch", "delete") if hasattr(view, one)
        } == set(methods)


class World:
    """A sheet with a node of every level, and someone in every role."""

    def __init__(self, owner):
        cause = {"controls": [{}], "rounds": [{"measures": [{}]}]}
        self.sheet = create_sheet(document=document_with(cause), owner=owner)
        self.people = {name: make_user(name) for name in ("viewer", "editor", "outsider")}
        for role in ("viewer", "editor"):
            share(sheet=self.sheet, user=self.people[role], role=role)
        share(sheet=self.sheet, user=make_user("other"), role="viewer")
        self.scene = scene = Scene()
        entry = scene.enrol(owner)
        submission = scene.hand_in(entry, self.sheet)
        self.password_token = password_links.give_link(entry=entry, by=scene.teacher)
        class_zip.begin(assignment=scene.assignment, by=scene.teacher, language="en")
        downloads = [Download("fan.csv", content=CSV)]
        uploads.begin(assignment=scene.assignment, by=scene.teacher, downloads=downloads)
        OriginalFile.objects.create(submission=submission, name="fan.csv", content=CSV)
        self.attached = submission.attachments.create(name="fan.pdf", content=blank_pdf())
        self.exercise = assignments.create_assignment(
            course=scene.course, kind="rbd", title="RBD", due=scene.assignment.due
        )
        self.story = assignments.create_assignment(
            course=scene.course, title="Story", due=scene.assignment.due, **story_details()
        )
        attempts.hand_in_rows(exercise=attempts.exercise_for(assignment=self.story, entry=entry))
        votes.start_vote(
            course=scene.course, row=dict.fromkeys(COLUMNS, "Fan"), scales=built_in("classroom")
        )
        platform = Platform.objects.create(issuer="https://moodle.example", client_id="1")
        Identity.objects.create(issuer=platform.issuer, subject="1", user=owner)
        activity = platform.contexts.create(course=scene.course).activities.create(link_id="1")
        self.people |= {
            None: None,
            "owner": owner,
            "teacher": scene.teacher,
            "classmate": scene.enrol("classmate").user,
            "stranger": Scene(make_user("stranger", is_instructor=True)).teacher,
            "admin": make_user("admin", is_superuser=True),
        }
        self.ids = {name: nodes(self.sheet, name)[0].id for name in LEVELS}
        for step in (Delete, Restore):
            edit(self.sheet, step(level="cause", id=self.ids["cause"]))
        self.diagram = create_diagram(diagram=examples()["five"], owner=owner, sheet=self.sheet)
        model = WaitingModel(files=[("fan.xml", b"<opsa-mef/>")], tops=["stops", "rattles"])
        self.waiting_model = keep_model(model=model, owner=owner)
        make_token(user=owner)
        own_set = create_set(scales=built_in("classroom"), owner=owner).pk
        self.parameters = {
            "sheet_id": self.sheet.pk,
            "upload_id": keep_upload(name="fan.csv", content=CSV, owner=owner).pk,
            "uidb64": "MQ",
            "provider_id": "sso",
            "extension": "csv",
            "diagram_id": self.diagram.pk,
            "key": own_set,
            "set_id": own_set,
            "token": make_link(sheet=self.sheet, role="viewer").token,
            "token_id": owner.tokens.get().pk,
            "node_id": self.ids["cause"],
            "field": "text",
            "revision": 1,
            "difficulty": "easy",
            "seed": 1,
            "name": "mower",
            "activity_id": activity.pk,
            "username": "other",
            "code": scene.course.join_code,
            "course_id": scene.course.pk,
            "remark_id": scene.course.remarks.create(text="Why?").pk,
            "entry_id": entry.pk,
            "attachment_id": self.attached.pk,
            "page": 1,
            "assignment_id": scene.assignment.pk,
            **dict.fromkeys(("submission_id", "first_id", "second_id"), submission.pk),
        }

    def addresses(self):
        """Each page that a student, an instructor or an administrator can open, with who does."""
        found = [
            (self.people[who], f"{self.url(name)}?sheet={self.sheet.pk}")
            for name, methods in PAGES.items()
            for who in ("owner", "teacher", "admin")
            if methods.get("get", {}).get(who) == IN
        ]
        for who in ("owner", "teacher"):
            exercise_pages = (self.exercise, *self.exercise.submissions.all())
            exercise_pages += (self.story, *self.story.submissions.all())
            found += [(self.people[who], one.get_absolute_url()) for one in exercise_pages]
        slides = (f"/assignments/{self.story.pk}/projector/?show={one}" for one in SLIDES)
        found += [(self.people["teacher"], url) for url in slides]
        paths = ("accounts/user", "classroom/course")
        return found + [(self.people["admin"], f"/admin/{path}/") for path in paths]

    def pages(self):
        return [logged_in(user).get(url) for user, url in self.addresses()]

    def url(self, name):
        level = LEVELS.get(name.removeprefix("api:").partition("-")[0], SHEET)
        values = self.parameters | {"id": self.ids[level.name]}
        if name == "classroom:new_password":
            values["token"] = self.password_token
        if "attachment_id" in URLS[name][0]:
            values["submission_id"] = self.attached.submission_id
        if name in OF_AN_EXERCISE:
            values["assignment_id"] = self.exercise.pk
        if name in OF_A_STORY:
            values["assignment_id"] = self.story.pk
        if name == "reliability:choose_top":
            values["upload_id"] = self.waiting_model
        if name == "reliability:download":
            values["extension"] = "svg"
        return reverse(name, kwargs={key: values[key] for key in URLS[name][0]})

    def request(self, name, method, user):
        level = LEVELS.get(name.removeprefix("api:").partition("-")[0], SHEET)
        url, send = self.url(name), getattr(logged_in(user), method)
        if method == "get":
            return send(url, {"sheet": self.sheet.pk})
        if name in ("worksheets:upload", "api:import-list"):
            return send(url, {"file": SimpleUploadedFile("fan.csv", CSV)})
        bodies = {
            "worksheets:edits": {"user": user and user.pk, "since": 0, "edits": []},
            "worksheets:paste": {"text": "Fan\tMove air", "level": "part"},
            "worksheets:poll": {"tab": uuid4()},
            "worksheets:comments": {"action": "add", "id": uuid4(), "text": "Hello"},
            "api:sheet-list": sheet_data(),
            "api:sheet-detail": {"title": "Changed"},
            "api:member-list": {"username": "outsider"},
            "api:member-detail": {"role": "editor"},
            "api:scale-set-list": SCALES,
            "reliability:change": {"action": "set", "field": "time", "value": "5", "seen": "1000"},
            **{
                f"api:diagram-{end}": diagram_data(examples()["pumps"])
                for end in ("list", "solve", "detail")
            },
            "api:course-list": {"name": "New"},
            "api:course-join": {"code": self.scene.course.join_code},
            "api:assignment-list": {
                "course": self.scene.course.pk,
                "title": "New",
                "due": "2027-03-29T23:59",
            },
            "api:submission-list": {"sheet": self.sheet.pk},
            "api:submission-grade": {"points": 1},
            "api:scale-set-detail": SCALES | {"threshold": 5},
        }
        if name in bodies or name in API:
            parent = {"parent": self.ids[level.parent.name]} if level.parent else {}
            return send(url, bodies.get(name, parent), "application/json")
        form = {"set": "improved", "title": "Changed", "username": "other", "role": "editor"}
        form |= {"sheet": self.sheet.pk, "name": "points", "value": "1", "action": "remove"}
        return send(url, form | {"time_zone": "UTC"})


def stored():
    models = [
        model
        for app in ("scales", "worksheets", "reliability", "classroom")
        for model in apps.get_app_config(app).get_models()
    ]
    with connection.cursor() as cursor:  # the ORM would take most of this test's time
        return [
            cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY 1").fetchall()
            for model in (*models, apps.get_model("accounts.Token"))
        ]


@pytest.mark.parametrize("namespace", sorted({name.rpartition(":")[0] for name in ROUTES}))
def test_only_those_with_the_right_get_in_and_a_refusal_changes_nothing(
    namespace, student, subtests
):
    world = World(student)
    names = [name for name in ROUTES if ROUTES[name] and name.rpartition(":")[0] == namespace]
    assert names
    for name in names:
        with subtests.test(name), transaction.atomic():
            try_as_everyone(world, name)
            transaction.set_rollback(True)


def test_the_address_of_a_form_is_never_a_blank_page(student):
    world = World(student)
    forms = [name for name, methods in PAGES.items() if methods and "get" not in methods]
    answers = {name: logged_in(student).get(world.url(name)) for name in forms}
    refused = {name: answer for name, answer in answers.items() if answer.status_code == 405}
    assert "reliability:create" in refused
    for name, answer in refused.items():
        assert "only takes a form" in answer.text, name


def try_as_everyone(world, name):
    if name in ("worksheets:restore", "api:sheet-restore"):
        delete_sheet(sheet=world.sheet)
    set_deleted(stored=world.diagram, deleted=name == "reliability:restore")
    before = stored()
    for method, rights in ROUTES[name].items():
        for who, user in world.people.items():
            with transaction.atomic():
                response = world.request(name, method, user)
                to_login = response.get("Location", "").startswith("/accounts/login/")
                answer = (
                    "login"
                    if to_login
                    else IN
                    if response.status_code < 400
                    else response.status_code
                )
                assert answer == rights.get(
                    who, 404 if user else 401 if name in API else "login"
                ), (method, who)
                assert answer == IN or stored() == before
                transaction.set_rollback(True)


@pytest.mark.parametrize(
    ("accepted", "word"),
    [("sr-RS,en;q=0.5", "Пријава"), ("sr-Latn-RS", "Prijava"), ("de", "Log in")],
)
def test_the_browser_chooses_the_language_until_the_switch_does(client, db, accepted, word):
    headers = {"Accept-Language": accepted}
    assert f"<h2>{word}</h2>" in client.get("/accounts/login/", headers=headers).text
    client.post("/language/", {"language": "sr"})
    assert "<h2>Пријава</h2>" in client.get("/accounts/login/", headers=headers).text
