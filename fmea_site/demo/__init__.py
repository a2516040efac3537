"""The demo: three accounts that need no password, the examples, and a course."""

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import translation

from classroom.views.form_targets import posted_from
from fmea_common.language import Language, known_language
from fmea_common.web import is_own_path
from fmea_site import environment
from fmea_site.accounts.models import User
from fmea_site.demo.course import seed_course
from reliability.examples import examples
from reliability.storage import create_diagram
from worksheets.collaboration.roles import Role
from worksheets.collaboration.sharing import share
from worksheets.examples import EXAMPLES
from worksheets.models import Sheet
from worksheets.sheets import start_from_example

# In an English demo, each account gets the examples in another language, to show all three.
ACCOUNTS: dict[str, Language] = {"student1": "en", "student2": "sr", "instructor": "sr-latn"}


def demo_context(request: HttpRequest) -> dict[str, list[str]]:
    return {"demo_accounts": list(ACCOUNTS) if settings.DEMO else []}


def _language() -> Language:
    """No browser has asked yet, so it is the site's if one is set, and else the terminal's."""
    is_set = environment.text("FMEA_LANGUAGE")
    return known_language(settings.LANGUAGE_CODE if is_set else translation.get_language())


@transaction.atomic
def seed() -> None:
    """Fill an empty demo database. One that has been used is left as it is."""
    if User.objects.filter(username__in=ACCOUNTS).exists():
        return
    students = {f"student{number}": f"{number}/2026" for number in range(1, 16)}
    users = {
        name: User.objects.create_user(
            name,
            email=f"{name}@example.org",
            full_name=name,
            student_number=students.get(name, ""),
            is_instructor=name not in students,
        )
        for name in (*students, "instructor")
    }
    demo_language = _language()
    with translation.override(demo_language):
        seed_course(users, demo_language)
    languages = ACCOUNTS if demo_language == "en" else dict.fromkeys(ACCOUNTS, demo_language)
    for name, language in languages.items():
        for key in reversed(EXAMPLES):
            start_from_example(key=key, language=language, owner=users[name])
        with translation.override(language):
            for diagram in reversed(examples().values()):
                create_diagram(diagram=diagram, owner=users[name])
    # One shared sheet, so that two windows show working together at once.
    shared = Sheet.objects.get(owner__username="student1", example="atm")
    share(sheet=shared, user=users["student2"], role=Role.EDITOR)


@login_not_required
@posted_from("account_login")
def enter(request: HttpRequest) -> HttpResponse:
    wanted = [name for name in ACCOUNTS if name == request.POST.get("username")]
    login(request, get_object_or_404(User, username__in=wanted))
    target = request.POST.get("next", "")
    if is_own_path(target):
        return redirect(target)
    return redirect(settings.LOGIN_REDIRECT_URL)
