import re
import time
import tomllib
from importlib.resources import files

import pytest

from fmea_common.language import LANGUAGES, folded, to_latin
from worksheets.coach.findings import WORDING_RULES
from worksheets.coach.library import KINDS, Component, built_in_components, components_in
from worksheets.coach.rules import findings
from worksheets.domain.rows import rows_of
from worksheets.imports.readers.json_file import parse_document

FILES = sorted((files("worksheets.coach") / "components").glob("*.toml"))
KEYS = [file.stem for file in FILES]
CYRILLIC = re.compile("[Ѐ-ӿ]")


def component(key, language):
    return next(each for each in built_in_components(language) if each.key == key)


def texts(component):
    yield from (component.name, component.function)
    for mode in component.modes:
        yield mode.text
        for cause in mode.causes:
            yield from (cause.text, *cause.controls, *cause.measures)


def named(text, among=None):
    return [each.key for each in components_in(text, among or built_in_components("en"))]


def own(name):
    return Component(key=name, name=name, function="", words=(name,), modes=())


def distinct(items):
    return len({folded(item) for item in items}) == len(items)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_file_is_a_component_with_a_name_of_its_own(language):
    components = built_in_components(language)
    assert len(components) >= 40
    assert sorted(each.key for each in components) == sorted(KEYS)
    assert distinct([each.name for each in components])


@pytest.mark.parametrize("file", FILES, ids=KEYS)
def test_a_file_is_marked_as_model_made_and_holds_no_ratings_or_effects(file):
    source = file.read_text(encoding="utf-8")
    assert source.startswith("# Model-made")
    data = tomllib.loads(source)
    assert set(data) == {"name", "function", "words", "modes"}
    for mode in data["modes"]:
        assert set(mode) == {"kind", "text", "causes"}
        for cause in mode["causes"]:
            assert set(cause) == {"text", "control", "measure"}


@pytest.mark.parametrize("key", KEYS)
def test_a_component_is_complete_and_repeats_nothing(key):
    for language in LANGUAGES:
        found = component(key, language)
        assert 3 <= len(found.modes) <= 5
        kinds = {mode.kind for mode in found.modes}
        assert kinds <= set(KINDS) and len(kinds) >= 3
        assert distinct([mode.text for mode in found.modes])
        for mode in found.modes:
            assert 2 <= len(mode.causes) <= 3
            assert distinct([mode.text, *(cause.text for cause in mode.causes)])
            for cause in mode.causes:
                assert distinct([cause.text, *cause.controls, *cause.measures])
        for text in texts(found):
            assert text == text.strip() and text[0].isupper() and len(text) <= 80, text


@pytest.mark.parametrize("key", KEYS)
def test_each_language_keeps_to_its_script(key):
    assert all(text.isascii() for text in texts(component(key, "en")))
    serbian = list(texts(component(key, "sr")))
    for text in serbian:
        assert CYRILLIC.search(text), text
        for word in re.findall(r"\w+", text):
            assert re.fullmatch(r"[а-ик-шђјљњћџЂЈЉЊЋЏА-ИК-Ш]+|[A-Z\d]{2,}", word), text
    assert list(texts(component(key, "sr-latn"))) == [to_latin(text) for text in serbian]
    for word in component(key, "en").words:
        assert word.isascii() or not re.search("[A-Za-z]", word), word


@pytest.mark.parametrize(
    ("language", "names"),
    [
        ("en", ["Battery", "Bearing", "Heat exchanger", "Heater", "Wheel"]),
        ("sr", ["Батерија", "Вијак", "Грејач", "Лежај", "Филтер", "Цев", "Шарка"]),
        ("sr-latn", ["Baterija", "Cev", "Spojnica", "Šarka", "Točak", "Zupčanik"]),
    ],
)
def test_components_are_in_the_order_of_the_languages_alphabet(language, names):
    assert [each.name for each in built_in_components(language) if each.name in names] == names


@pytest.mark.parametrize("key", KEYS)
def test_each_of_a_components_words_finds_it_first(key):
    for language in LANGUAGES:
        for word in component(key, language).words:
            for text in (word, word.upper(), to_latin(word), folded(word)):
                assert named(text, built_in_components(language))[:1] == [key], text


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Drive belts", "belt"),
        ("V-belt", "belt"),
        ("Batteries", "battery"),
        ("Limit switches", "switch"),
        ("Knives", "blade"),
        ("O-rings", "seal"),
        ("M8x1.25 screw", "bolt"),
        ("pump motor", "motor pump"),
        ("The pump's motor", "motor pump"),
        ("Bearing housing", "housing bearing"),
        ("Bearing of the pump shaft", "bearing shaft pump"),
        ("Seal (pump side)", "seal pump"),
        ("Motor with gearbox", "motor gear"),
        ("Gear pump", "pump gear"),
        ("Transmits torque to the wheels", "wheel"),
        ("Кућиште лежаја", "housing bearing"),
        ("kuciste lezaja", "housing bearing"),
        ("kuglicni lezajevi", "bearing"),
        ("мотор пумпе", "motor pump"),
        ("motor pumpe", "motor pump"),
        ("filter motora", "filter motor"),
        ("PUMPA ZA VODU", "pump"),
        ("sraf M8", "bolt"),
        ("вијци", "bolt"),
        ("глава вијка", "bolt"),
        ("zavrtnjevi", "bolt"),
        ("са зупчаницима", "gear"),
        ("на опрузи", "spring"),
        ("точкови", "wheel"),
        ("осовина точка", "shaft wheel"),
        ("затезач ланца", "chain"),
        ("klinasti kaiš", "belt"),
        ("ременом", "belt"),
        ("semering vratila", "seal shaft"),
        ("dihtunzi", "seal"),
        ("лагери", "bearing"),
        ("уложак филтра", "filter"),
        ("каблови", "cable"),
        ("ножеви", "blade"),
        ("цевима", "pipe"),
        ("заварених спојева", "weld"),
        ("хидрауличног цилиндра", "cylinder"),
        ("на штампаној плочи", "circuit-board"),
        ("фрикционе спојнице", "clutch coupling"),
        ("Еластична спојница", "coupling"),
        ("Вентилатор", "fan"),
        ("Вентили", "valve"),
    ],
)
def test_a_text_names_its_head_noun_first(text, keys):
    assert named(text) == keys.split()


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "?!", "M8x1.25", "fancy", "sealant", "Motorway", "Bear", "Screwdriver"),
        *("Seat belts", "Supply chain", "spring water", "Load-bearing wall", "Save the site"),
        *("осигурање", "osiguranje", "вентилација", "tanka ploča", "Моторна тестера", "Вода"),
        *("Врата", "Нога", "Варница", "ланца снабдевања", "Кутија", "轴承"),
    ],
)
def test_a_similar_word_is_not_a_match(text):
    assert named(text) == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Conveyor roller", "Worn conveyor rollers"),
        ("Rollers", "Front roller"),
        ("Seat belt", "Driver's seat belt"),
        ("Горионик", "plamen gorionika"),
        ("Gorionik", "Горионици"),
        ("Ваљци", "погонски ваљак"),
        ("Potisna ploča", "површина потисне плоче"),
        ("Уређај", "uredaji"),
        ("Roller 6204 (front)", "roller"),
        ("K1", "Relay K1"),
    ],
)
def test_an_instructors_component_is_found_by_its_name_alone(name, text):
    assert named(text, [own("Anvil"), own(name), own("?")]) == [name]


def test_a_longer_name_comes_before_the_names_inside_it():
    among = [*built_in_components("en"), own("Pump motor")]
    assert named("Spare pump motor", among) == ["Pump motor", "motor", "pump"]


@pytest.mark.parametrize("piece", ["a ", "x", "motor ", "лежај пумпе, ", "seat belt ", "- "])
def test_a_long_text_does_not_stall(piece):
    text = (piece * 5000)[:5000]
    among = [*built_in_components("en"), own(text)]
    start = time.process_time()
    components_in(text, among)
    assert time.process_time() - start < 1


def sheet_of(component, language):
    def cause_data(cause):
        measures = [{"text": text, "chosen": True} for text in cause.measures]
        # The occurrence falls, so that a measure which only detects is remarked on.
        return {
            "text": cause.text,
            "occurrence": 5,
            "detection": 5,
            "controls": [{"text": text} for text in cause.controls],
            "rounds": [{"measures": measures, "occurrence": 3, "severity": 5, "detection": 5}],
        }

    modes = [
        {"text": mode.text, "effects": [{"severity": 5, "causes": [*map(cause_data, mode.causes)]}]}
        for mode in component.modes
    ]
    part = {"text": component.name, "functions": [{"text": component.function, "modes": modes}]}
    sheet = {"format": "fmea-sheet", "version": 1, "title": component.name, "scales": "classroom"}
    return parse_document(sheet | {"language": language, "parts": [part]})


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("key", KEYS)
def test_the_coach_has_no_remark_on_the_librarys_wording(key, language):
    document = sheet_of(component(key, language), language)
    found = findings(document, rows_of(document))
    assert [(one.rule, one.field, one.basis) for one in found if one.rule in WORDING_RULES] == []
