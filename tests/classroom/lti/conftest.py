import pytest

from classroom.lti.connection import public_keys, tool_key
from classroom.lti.models import ToolKey
from classroom.lti.platforms import add_platform
from tests.classroom.lti.moodle import Moodle, key_pair


@pytest.fixture
def unregistered(db):
    private, public = key_pair("tool")
    ToolKey.objects.create(private_pem=private, public_pem=public)
    assert tool_key().public_pem == public
    # Read here, because the platform's threads cannot see this test's transaction.
    moodle = Moodle("http://testserver", public_keys().copy)
    moodle.enrol("t1", "Teacher One", "teacher")
    moodle.enrol("s1", "Студент Један", groups="12")
    moodle.enrol("s2", "Student O'Two & Co", groups="12,13")
    yield moodle
    moodle.close()


@pytest.fixture
def moodle(unregistered):
    add_platform(**unregistered.details)
    return unregistered
