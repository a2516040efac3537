import json
import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation
from pytest import approx

from fmea_common import rate_limits
from fmea_common.errors import Refusal
from reliability import opening, time_limit
from reliability.domain.diagram import Component, Diagram, check_name, check_size
from reliability.domain.notation import written
from reliability.domain.structure import Group, uses
from reliability.examples import examples
from reliability.formats.open_psa import read_open_psa
from reliability.models import StoredDiagram
from reliability.opening import TreeResults, open_tree
from reliability.storage import load_diagram
from reliability.working.solution import solve, solve_tree
from tests.helpers import logged_in
from tests.reliability.formats import writing_models as models
from tests.reliability.formats.test_files import EVENTS, file_of, open_psa, refs
from tests.reliability.working.test_solving import diagram_of
from worksheets.uploads import keep_upload

NAMES = ["A", "B", "Пумпа", "Pumpa", "1 <b>", "a b", "a_b", "system-fails"]
EITHER = {"top": f"<or>{refs('a', 'b')}</or>"}
XOR = open_psa({"top": f"<xor>{refs('a', 'e')}</xor>"})


def failing(diagram):
    return solve(diagram, working=False, further=False).chance.fails


def drawn(content):
    """The file's diagram, checked to fail as often as the tree does."""
    diagram = open_tree([("", content)]).content
    top = solve_tree(read_open_psa(content), further=False).chance.fails
    assert failing(diagram) == approx(top, rel=1e-11, abs=0)
    check_size(diagram.structure)
    return diagram


def exponential(rate, time="<system-mission-time/>"):
    return f'<exponential><float value="{rate}"/>{time}</exponential>'


def upload(web, *contents, url="/diagrams/open/"):
    files = [SimpleUploadedFile("plant.xml", content) for content in contents]
    return web.post(url, {"file": files}, follow=True)


def random_diagram(rng):
    def block(depth):
        if not depth or rng.random() < 0.25:
            return rng.choice(NAMES)
        members = tuple(block(depth - 1) for _ in range(rng.randint(2, 4)))
        kind = rng.choice(["series", "parallel", "k_of_n"])
        return Group(kind, members, rng.randint(1, len(members)) if kind == "k_of_n" else 0)

    def component():
        values = [
            {"value": rng.choice([repr(rng.random()), "95%", "0,8", "0", "1", "0." + "9" * 30])},
            {"kind": "test", "value": str(rng.randint(0, 7)), "trials": "7"},
            {"kind": "failure_rate", "value": f"{rng.randint(0, 9)}e-{rng.randint(3, 12)}"},
            {"kind": "mtbf", "value": str(rng.randint(100, 90_000)), "mttr": rng.choice(["", "8"])},
            {"kind": "weibull", "value": "2e4", "shape": rng.choice(["0,5", "1.125", "3"])},
        ]
        return Component(label=rng.choice(["", "Ђ & <x>", " a  b "]), **rng.choice(values))

    structure = block(3)
    return Diagram(
        title=rng.choice(["", "Хлађење", " a  b "]),
        time=rng.choice(["500", "1,5", "1e4", "0"]),
        target=rng.choice(["", "90%"]),
        components={name: component() for name in uses(structure)},
        structure=structure,
    )


@pytest.mark.parametrize("seed", range(100))
def test_an_export_comes_back_equal_and_with_the_same_probability(seed):
    diagram = random_diagram(random.Random(seed))
    content = file_of(diagram, "xml")
    assert drawn(content) == diagram
    without_our_attributes = drawn(content.replace(b"fmea-", b"other-"))
    assert failing(without_our_attributes) == approx(failing(diagram), rel=1e-11, abs=0)


@pytest.mark.parametrize("language", ["en", "sr"])
@pytest.mark.parametrize("key", examples())
def test_every_example_comes_back_equal(key, language):
    with translation.override(language):
        assert drawn(file_of(examples()[key], "xml")) == examples()[key]


@pytest.mark.parametrize("seed", range(50))
def test_a_tree_with_shared_gates_keeps_its_probability(seed):
    rng, gates = random.Random(seed), {}
    for number in range(6):
        inputs = [*rng.choices([*gates, *EVENTS], k=rng.randint(1, 3)), *list(gates)[-1:]]
        kind, k = rng.choice(["and", "or", "atleast"]), rng.randint(1, len(inputs))
        gates[f"g{number}"] = f'<{kind} min="{k}">{refs(*inputs)}</{kind}>'
    assert isinstance(drawn(open_psa(gates)), Diagram)


@pytest.mark.parametrize("key", examples())
def test_a_damaged_export_is_refused_or_drawn_with_the_trees_numbers(key):
    pieces = file_of(examples()[key], "xml").split(b'"')
    for index in range(1, len(pieces), 2):
        for value in (b"", b"0.37", b"unknown", b"k_of_n", b"x" * 300):
            content = b'"'.join([*pieces[:index], value, *pieces[index + 1 :]])
            try:
                read_open_psa(content)
            except Refusal:
                continue
            drawn(content)


def test_gates_become_groups_and_unused_events_are_left_out():
    vote = f'<atleast min="3">{refs("a", "b", "c", "d")}</atleast>'
    diagram = drawn(open_psa({"top": f"<or>{vote}<and>{refs('a', 'b')}</and></or>"}))
    assert written(diagram.structure) == "2/(a, b, c, d) - (a | b)"
    assert diagram.components.keys() == {"a", "b", "c", "d"}
    assert diagram.components["b"].value == "0.75"


def test_a_tiny_probability_keeps_its_digits():
    assert failing(drawn(open_psa({"top": refs("a")}, a='<float value="1.25e-40"/>'))) == 1.25e-40


def test_a_rate_at_another_time_becomes_a_reliability():
    gates = {"top": f"<or>{refs('a', 'b', 'c')}</or>"}
    other = exponential(1e-3, '<float value="24"/>')
    diagram = drawn(open_psa(gates, a=other, b=exponential(1.125), c=exponential(1e-6)))
    assert diagram.time == "8760"
    assert diagram.components["a"].kind == "reliability"
    assert diagram.components["b"] == Component(kind="failure_rate", value="1.1250")


def test_a_weibull_event_becomes_a_weibull_component_unless_it_is_shifted():
    lives = {
        name: models.tag("Weibull", 9000, 1.125, shift, models.TIME)
        for name, shift in (("a", 0), ("b", 10))
    }
    diagram = drawn(open_psa(EITHER, **lives))
    assert diagram.time == "8760"
    assert diagram.components["a"] == Component(kind="weibull", shape="1.125", value="9000")
    assert diagram.components["b"].kind == "reliability"


def test_a_standby_group_is_exported_as_one_event():
    unit = Component(kind="mtbf", value="1000")
    diagram = Diagram(
        time="500", components={"A": unit, "B": unit}, structure=Group("standby", ("A", "B"))
    )
    opened = drawn(file_of(diagram, "xml"))
    assert opened.structure == "A → B"
    assert failing(opened) == approx(failing(diagram))


def test_a_vote_with_a_repeat_is_written_out_and_follows_later_edits():
    diagram = diagram_of("2/(A, A, B, C)")
    content = file_of(diagram, "xml")
    assert b"<atleast" not in content
    assert b"<atleast" in file_of(diagram_of("2/(A, B, C)"), "xml")
    assert drawn(content).structure == diagram.structure
    for old, new in ((b"and>", b"or>"), (b'least" value="3"', b'least" value="2"')):
        assert drawn(content.replace(old, new)).structure != diagram.structure


def test_names_that_must_change_stay_apart_and_are_kept_as_labels():
    long = "pump" * 20
    names = [f"{long}1", f"{long}2", "x&#10;y", "x y", ""]
    values = dict.fromkeys(names, '<float value="0.1"/>')
    diagram = drawn(open_psa({"top": f"<and>{refs(*names)}</and>"}, **values))
    for name in diagram.components:
        check_name(name)
    labels = [component.label for component in diagram.used.values()]
    assert labels == [f"{long}1", f"{long}2", "x y", "", ""]
    assert diagram.structure.members[3] == "x y"


def test_a_label_edited_in_another_program_is_used():
    content = file_of(examples()["pumps"], "xml").replace(b">Valve<", b">Tap<")
    assert drawn(content).components["R2"].label == "Tap"


def chain(length, *others):
    kinds = ("or", "and")
    return {
        f"g{n}": f"<{kinds[n % 2]}>{refs(f'g{n + 1}', *(o or f'g{n + 1}' for o in others))}"
        f"</{kinds[n % 2]}>"
        for n in range(length)
    } | {f"g{length}": refs("a")}


def test_the_deepest_tree_allowed_is_stored(web):
    assert upload(web, open_psa(chain(50, "b"))).status_code == 200
    assert uses(load_diagram(StoredDiagram.objects.get()).structure) == {"a": 1, "b": 50}


@pytest.mark.parametrize(
    ("content", "reason", "top"),
    [
        (XOR, "NOT or XOR", 0.82),
        (open_psa(chain(51, "b")), "more than 50 deep", 0.25),
        (open_psa(chain(40, None)), "20000 blocks", 0.1),
        (open_psa(EITHER, a='<float value="1e-200"/>'), "“a” is too small", 0.25),
    ],
    ids=["xor", "deep", "shared", "tiny"],
)
def test_a_tree_that_cannot_be_drawn_is_solved(content, reason, top):
    results = open_tree([("", content)]).content
    assert isinstance(results, TreeResults)
    assert reason in results.why_not_drawn
    assert results.chance.fails == approx(top)


@pytest.mark.parametrize("url", ["/diagrams/open/", "/diagrams/new/"])
@pytest.mark.parametrize("extension", ["xml", "json"])
def test_an_uploaded_export_opens_in_the_editor(web, student, url, extension):
    diagram = diagram_of('"Пумпа 1" - (A | B)', title="Cooling")
    response = upload(web, file_of(diagram, extension), url=url)
    stored = StoredDiagram.objects.get(owner=student)
    assert response.redirect_chain == [(stored.get_absolute_url(), 302)]
    assert load_diagram(stored) == diagram


PUMPS = file_of(examples()["pumps"], "json").decode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        f"Here it is:\r\n```json\r\n{PUMPS}\r\n```\r\nGood luck!",
        f"```\n// pumps.json\n{PUMPS}\n```",
        f"```sh\n# fmea rbd pumps.json\n```\n\n```json\n{PUMPS}\n```",
        f"# Pumps\n/* {{two}} */\n{PUMPS}",
        json.dumps(json.loads(PUMPS) | {"version": "1"}),
    ],
    ids=["fence", "comment in a fence", "second fence", "comments", "quoted version"],
)
def test_a_diagram_opens_from_the_text_around_it(web, text, encoding):
    upload(web, text.encode(encoding))
    assert load_diagram(StoredDiagram.objects.get()).structure == examples()["pumps"].structure


def test_the_results_page_shows_negative_importance_and_stores_nothing(web):
    page = upload(web, XOR).text
    assert "F = 0.82" in page
    assert "cannot show NOT or XOR gates" in page
    assert "−0.8 " in page
    assert not StoredDiagram.objects.exists()


@pytest.mark.parametrize(("kind", "is_drawn"), [("or", True), ("xor", False)])
def test_several_files_open_together_and_show_their_remarks(web, kind, is_drawn):
    logic = models.tree(models.gate("top", models.tag(kind, refs("a", "b"))))
    uncertain = models.tag("uniform-deviate", 0, 0.2)
    numbers = models.data(models.event("a", uncertain), models.event("b", 0.5))
    assert "replaced by its mean" in upload(web, logic, numbers).text
    assert StoredDiagram.objects.exists() == is_drawn


@pytest.mark.parametrize(("state", "word"), [(True, "always"), (False, "never")])
def test_a_top_that_house_events_decide_says_so(web, state, word):
    page = upload(web, models.tree(models.gate("top", refs("h")), models.house("h", state))).text
    assert f"the top event {word} happens" in page
    assert f"F = {int(state)}<" in page
    assert "Minimal cut sets" not in page


def test_the_results_page_counts_and_lists_cut_sets(web):
    page = upload(web, open_psa(EITHER, a='<float value="1e-200"/>')).text
    assert "Minimal cut sets: <b>2</b>" in page
    assert page.count("Single point of failure") == 2


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ([], "Choose a file."),
        ([b" "], "plant.xml: The file is empty."),
        ([b"\x89PNG\0\xff"], "plant.xml: "),
        ([b"<opsa-mef>\n<oops"], "plant.xml: This is not valid XML: there is an error at line 2"),
        ([open_psa({"top": refs("z")})], "plant.xml: top: “z” is not defined."),
        ([b'Here:\n```json\n{"format":\n oops}\n```'], "error at line 4, column 2"),
        ([b"```json\n{}\n```"], "This is not a diagram"),
        ([b'// new\n{"format": "fmea-rbd", "version": "2"}'], "reads version 1 of the format"),
        ([XOR, b"{}"], "cannot be opened together"),
        ([XOR, XOR], "t: This name is defined in two files: plant.xml (1) and plant.xml (2)."),
        ([XOR, b" "], "plant.xml: The file is empty."),
        ([XOR] * 21, "Choose at most 20 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_place(web, contents, message):
    response = upload(web, *contents)
    assert response.redirect_chain == [("/diagrams/", 302)]
    assert message in response.text
    assert not StoredDiagram.objects.exists()


TOPS = [
    models.tree(
        models.gate("either", models.tag("or", refs("a", "b"))),
        models.gate("one", models.tag("xor", refs("a", "b"))),
        models.gate("lacking", refs("c")),
        name="Plant",
    ),
    models.data(models.event("a", 0.1), models.event("b", 0.5), models.event("c"))
    .decode()
    .encode("utf-16"),
]


def test_each_of_several_top_gates_can_be_chosen(web):
    asked = upload(web, *TOPS)
    [(url, _status)] = asked.redirect_chain
    assert asked.context["tops"] == ["either", "one", "lacking"]
    for top in ("", "3", "-1", "either"):
        assert "Choose a top gate" in web.post(url, {"top": top}).text
    assert "c: This basic event has no probability" in web.post(url, {"top": 2}).text
    assert "F = 0.5<" in web.post(url, {"top": 1}).text
    assert not StoredDiagram.objects.exists()
    web.post(url, {"top": 0})
    diagram = load_diagram(StoredDiagram.objects.get())
    assert diagram.title == "Plant: either"
    assert failing(diagram) == approx(0.55)


def test_only_ones_own_waiting_model_can_be_opened(web, student, django_user_model):
    [(url, _status)] = upload(web, *TOPS).redirect_chain
    other = django_user_model.objects.create_user("other")
    assert logged_in(other).post(url, {"top": 0}).status_code == 404
    sheet_file = keep_upload(name="sheet.csv", content=b"a,b", owner=student)
    assert web.get(f"/diagrams/open/{sheet_file.pk}/").status_code == 404


def test_a_tree_that_is_too_slow_as_a_diagram_shows_its_results(web, monkeypatch):
    def with_no_time(diagram, **options):
        with monkeypatch.context() as patch:
            patch.setattr(time_limit, "SECONDS", 0)
            return time_limit.solve_in_time(diagram, **options)

    monkeypatch.setattr(opening, "solve_in_time", with_no_time)
    page = upload(web, open_psa(chain(8, None))).text
    assert "as a diagram it takes too long" in page
    assert "F = 0.1<" in page
    assert not StoredDiagram.objects.exists()


def test_the_editor_reuses_the_solution_found_on_opening_until_a_value_changes(web, monkeypatch):
    upload(web, open_psa(chain(7, None)))
    monkeypatch.setattr(time_limit, "SECONDS", 0)
    stored = StoredDiagram.objects.get()
    assert "F = 0.1<" in web.get(f"{stored.get_absolute_url()}results/").text
    stored.components.update(value="0.8")
    assert "limit of 0 seconds" in web.get(f"{stored.get_absolute_url()}results/").text


def test_opening_keeps_the_time_limit(web, monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 0)
    assert "more than the limit of 0 seconds" in upload(web, XOR).text


def test_opening_counts_as_costly(web, monkeypatch):
    monkeypatch.setattr(rate_limits, "COSTLY_A_MINUTE", 0)
    assert upload(web, XOR).status_code == 429
