import pytest

from tests.classroom.scene import Scene


@pytest.fixture
def scene(db):
    return Scene()


@pytest.fixture
def me(scene, student):
    return scene.enrol(student)
