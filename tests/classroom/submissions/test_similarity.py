import random
from itertools import combinations

import pytest

from classroom.submissions.similarity import LEAST_SHARE, similar_pairs
from fmea_common.language import to_latin
from tests.classroom.scene import Scene
from tests.helpers import document_with
from worksheets.sheets import create_sheet, start_from_example


def essay(seed):
    rng = random.Random(seed)
    return " ".join("".join(rng.choices("абвгдђжљњћчш", k=6)) for _ in range(80))


def test_a_copy_in_the_other_script_and_two_kettles_are_found_but_not_the_starter(db):
    starter = document_with({"text": essay("starter")})
    scene = Scene(starter_json=starter.model_dump_json())
    for name, text in {
        "a": essay(1),
        "b": to_latin(essay(1)).upper(),
        "c": essay(2),
        "d": "",
    }.items():
        entry, document = scene.enrol(name), starter.model_copy(update={"explanation": text})
        scene.hand_in(entry, create_sheet(document=document, owner=entry.user))
    for name, language in (("e", "sr"), ("f", "sr-latn")):
        entry = scene.enrol(name)
        scene.hand_in(entry, start_from_example(key="kettle", language=language, owner=entry.user))
    page = scene.web.get(f"{scene.url}insight/").context
    [(pair, first, second), (_kettles, third, fourth)] = page["pairs"]
    assert (str(*third), str(*fourth)) == ("e", "f")
    assert (str(*first), str(*second), pair.percent) == ("a", "b", 100)
    assert page["failed"][0] == ("Parts (at least 2)", 4)
    side_by_side = scene.web.get(f"{scene.url}insight/{pair.first}/{pair.second}/").text
    assert side_by_side.count("<mark>") == 2
    assert f"<mark>{essay(1)}</mark>" in side_by_side


@pytest.mark.parametrize("seed", range(5))
def test_the_search_finds_what_comparing_every_pair_finds(seed):
    rng = random.Random(seed)
    phrases = {
        key: {rng.getrandbits(32) for _ in range(rng.randint(100, 400))} for key in range(60)
    }
    for key in range(0, 40, 2):
        phrases[key] |= set(rng.sample(sorted(phrases[59 - key // 2]), rng.randint(30, 100)))
    expected = {
        (a, b)
        for a, b in combinations(phrases, 2)
        if len(phrases[a] & phrases[b]) >= LEAST_SHARE * min(len(phrases[a]), len(phrases[b]))
    }
    assert expected and {(pair.first, pair.second) for pair in similar_pairs(phrases)} == expected


def test_everyone_in_a_large_ring_appears():
    pairs = similar_pairs(dict.fromkeys(range(50), frozenset(range(100))))
    assert {key for pair in pairs for key in (pair.first, pair.second)} == set(range(50))
