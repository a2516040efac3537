import gc

import pytest
from django.db import connection
from django.utils import translation
from hypothesis import HealthCheck, settings

from benchmarks.postgres import find_initdb, running_postgres
from tests.helpers import logged_in, make_user, program
from worksheets.collaboration.sharing import share
from worksheets.sheets import start_from_example

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        elif {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker(pytest.mark.database)


def pytest_collection_finish():
    """What is loaded by now stays for good, so the garbage collector need not look at it again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    """Each worker has its own data folder, where a real server looks for SQLite's usual name."""
    if connection.vendor != "sqlite":
        request.getfixturevalue("django_db_modify_db_settings_parallel_suffix")


@pytest.fixture(autouse=True)
def in_english():
    with translation.override("en"):
        yield


@pytest.fixture
def student(db):
    return make_user("student1", full_name="Student One", student_number="12/2026")


@pytest.fixture
def outsider(db):
    return make_user("outsider")


@pytest.fixture
def mower(student):
    return start_from_example(key="mower", language="en", owner=student)


@pytest.fixture
def web(student):
    return logged_in(student)


@pytest.fixture
def editor(mower):
    user = make_user("student2", full_name="Student Two")
    share(sheet=mower, user=user, role="editor")
    return user


@pytest.fixture
def viewer(mower):
    user = make_user("student3", full_name="Student Three")
    share(sheet=mower, user=user, role="viewer")
    return user


@pytest.fixture(scope="module")
def postgres():
    program(find_initdb() or "initdb", package="PostgreSQL")
    with running_postgres() as running:
        yield running
