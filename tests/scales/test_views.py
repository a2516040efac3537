import pytest

from scales.library import create_set
from scales.models import CustomScaleSet
from scales.scale_set import built_in
from tests.helpers import FIVE_POINT, rpns
from worksheets.edits.apply import apply_scales


@pytest.fixture
def own(student):
    return create_set(scales=built_in("classroom"), owner=student)


def form_of(response):
    """What a browser would send back from the edit page."""
    context = response.context
    sections = [context["bands"], *context["sections"]]
    groups = [context["inputs"], *(line for section in sections for line in section["lines"])]
    inputs = {one["name"]: one["value"] for group in groups for one in group.values()}
    return inputs | {"fitted_top": context["fitted_top"]}


def send(web, own, changes, page=None):
    url = f"/scales/{own.pk}/edit/"
    response = web.post(url, form_of(page or web.get(url)) | changes)
    own.refresh_from_db()
    return response


def test_copying_opens_the_copy_for_editing(web):
    response = web.post("/scales/improved/copy/")
    copy = CustomScaleSet.objects.get()
    assert response.url == f"/scales/{copy.pk}/edit/"
    assert copy.scales.name == "Improved method (copy)"
    assert copy.scales.cost == built_in("improved").cost


def test_a_changed_text_replaces_its_translations_and_the_others_keep_theirs(web, own):
    send(web, own, {"severity.0.name": "Harmless", "threshold": "80", "bands.0.color": "#000000"})
    assert own.scales.severity[0].name == "Harmless"
    assert own.scales.severity[1].name == {"en": "Very minor", "sr": "Врло мала"}
    assert (own.scales.threshold, own.scales.bands[0].color) == (80, "#000000")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"severity.0.to": "2"}, "both cover rating 2"),
        ({"bands.3.up_to": "500"}, "no band covers RPN 501–1000"),
        ({"threshold": "abc"}, "whole number"),
        ({"top": "x"}, "whole number"),
    ],
)
def test_a_refused_form_keeps_what_was_typed_and_saves_nothing(web, own, change, message):
    response = send(web, own, change | {"name": "Typed name"})
    assert message in response.text
    assert "Typed name" in response.text
    assert own.scales == built_in("classroom")


def test_a_lower_top_is_first_proposed_and_then_saved(web, own):
    proposal = send(web, own, {"top": "5"})
    assert own.scales.top == 10
    send(web, own, {}, page=proposal)
    assert own.scales.bands == FIVE_POINT.bands


def test_lines_can_be_added_and_removed(web, own):
    page = send(web, own, {"remove": "bands.3"})
    page = send(web, own, {"add": "bands"}, page=page)
    send(web, own, {"bands.3.name": "Dire", "bands.3.up_to": "1000"}, page=page)
    assert own.scales.band_of(500).name == "Dire"


def test_a_sheet_keeps_its_copy_when_the_set_is_changed_or_deleted(web, own, mower):
    send(web, own, {"threshold": "80"})
    apply_scales(sheet=mower, scales=own.scales, by=mower.owner)
    send(web, own, {"threshold": "300"})
    web.post(f"/scales/{own.pk}/delete/")
    mower.refresh_from_db()
    assert not CustomScaleSet.objects.exists()
    assert (mower.scales.threshold, rpns(mower)[:3]) == (80, [70, 147, 70])
