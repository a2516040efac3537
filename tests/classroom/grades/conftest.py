"""A middling hand-in to grade."""

import pytest

from fmea_site.demo.hand_ins import sheet_about
from worksheets.sheets import create_sheet


@pytest.fixture
def sheet(student):
    """The checklist proposes 1 + 1 + 0.5 + 0 for it."""
    return create_sheet(document=sheet_about("Bicycle brake", "Short."), owner=student)


@pytest.fixture
def submission(scene, me, sheet):
    return scene.hand_in(me, sheet)
