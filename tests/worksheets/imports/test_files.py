"""Kinds of files, their encodings, and those that cannot be read."""

import gc
import io
import json
import random
from collections import Counter
from contextlib import suppress
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from fmea_common.errors import Refusal
from tests.helpers import libreoffice
from tests.strategies import must_reach, reached
from tests.worksheets.imports.making import HEADER, read, sample, saved, table, xlsx, zipped
from worksheets.domain.assessment import RATINGS
from worksheets.examples import example
from worksheets.exports.formats import export
from worksheets.imports.grid import Grid, Merge
from worksheets.imports.pasted_cells import read_block
from worksheets.imports.reading import Choices, read_grids

LATIN = sample("latin-windows-1250.csv").decode("cp1250").replace("\r\n", "\n")
CYRILLIC = sample("process-cyrillic-utf16.txt").decode("utf-16").replace("\r\n", "\n")
FRENCH = "Composant;Mode de défaillance;Effet;F;G;D\nPièce;Grippée;Arrêt;1;2;3\n"
OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", None]
)
@pytest.mark.parametrize(
    ("text", "code_page"),
    [(LATIN, "cp1250"), (LATIN, "cp852"), (CYRILLIC, "cp1251"), (FRENCH, "cp1252")],
    ids=range(4),
)
def test_every_encoding_reads_the_same(text, code_page, encoding):
    reading = read(text.encode(encoding or code_page))
    assert (table(reading), reading.warnings) == (table(read(text.encode())), [])
    assert any(table(reading, "rpn"))  # two empty readings would be the same too


@pytest.mark.parametrize(
    "text",
    [
        LATIN.replace(";", "\t"),
        LATIN.replace(";", " | "),
        LATIN.replace(",0", ".0").replace(";", ", "),
        LATIN.replace("\n", "\r"),
        LATIN.replace("\n", "\r\n\r\n"),
        "sep=;\n" + LATIN.partition("\n")[2].replace("DEO;FUNKCIJA", "deo;Funkcija"),
        "\n".join(",".join(f'"{cell}"' for cell in line.split(";")) for line in LATIN.split("\n")),
    ],
    ids=range(7),
)
def test_separators_line_ends_and_quotes_read_the_same(text):
    reading = read(text.encode())
    assert (table(reading), reading.warnings) == (table(read(LATIN.encode())), [])
    assert any(table(reading, "rpn"))


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Failure mode,Cause,O,S,D\nToèak,x,1,2,3\n".encode("cp1252"), "encoding is uncertain"),
        (LATIN.encode().replace(b"Korozija", b"Koro\xe8ija"), "Koro\ufffdija"),
        (LATIN.rstrip(";\n").encode()[:-12], "incomplete"),
        (LATIN.replace("Korozija", '"Korozija').encode(), "quote may be missing"),
    ],
    ids=range(4),
)
def test_what_may_be_misread_gets_a_warning(content, warning):
    assert warning in read(content).warnings[0]


def far_cell(name):
    workbook = load_workbook(io.BytesIO(xlsx(HEADER)))
    workbook.active[name] = "x"
    return saved(workbook)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: sample("not-an-fmea.xlsx"), "failure mode, effect, cause, severity"),
        (lambda: b"\xef\xbb\xbf;;\n", "is empty"),
        (lambda: xlsx(), "is empty"),
        (lambda: sample("mistakes.xlsx")[:3000], "incomplete"),
        (lambda: sample("old-excel.xls")[:3000], "incomplete"),
        (lambda: OLD_OFFICE + "EncryptedPackage\0".encode("utf-16-le"), "password"),
        (lambda: zipped({"META-INF/manifest.xml": "<encryption-data/>"}), "password"),
        (lambda: OLD_OFFICE + "WordDocument\0".encode("utf-16-le"), "Word document"),
        (lambda: zipped({"word/document.xml": "<w/>"}), "has no table"),
        (lambda: export(example("fan", "en"), "pdf"), "PDF document"),
        (lambda: zipped({"a.xlsx": "x"}), "archive"),
        (lambda: b"<html><table></table></html>", "web page"),
        (lambda: random.Random(1).randbytes(5000), "not a spreadsheet"),
        (lambda: zipped({"xl/sharedStrings.xml": bytes(101 * 2**20)}), "limit of 100 MB"),
        (lambda: far_cell("XFD1048576"), "too large to read"),
        (lambda: b"Failure mode,Cause\n" + b"a,b\n" * 10_001, "at most 10000 rows"),
        (lambda: b"Failure mode,Cause\na," + b"b" * 5_001, "Cell B2: This text is too long"),
    ],
)
def test_a_file_that_cannot_be_read_is_told_what_it_is(content, message):
    with pytest.raises(Refusal, match=message):
        read(content())


def test_a_million_empty_rows_are_passed_over():
    with ZipFile(io.BytesIO(sample("merged-french.ods"))) as source:
        files = {name: source.read(name) for name in source.namelist()}
    empty = (
        b'<table:table-row table:number-rows-repeated="1000000">'
        b'<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
    )
    files["content.xml"] = files["content.xml"].replace(
        b"</table:table>", empty + b"</table:table>"
    )
    assert len(table(read(zipped(files)))) == 5
    assert len(table(read(sample("plain.csv") + b"\n" * 1_000_000))) == 5


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["ods", "xls", "xlsm"])
def test_merged_ratings_are_read_in_every_format(tmp_path, extension):
    lines = ["Brake|Stop|Snaps|No braking|Rust|3|9|4", "|||Noise|Wear|||5"]
    (tmp_path / "a.xlsx").write_bytes(xlsx(HEADER, *lines, merges=["F2:F3", "G2:G3"]))
    assert table(read(libreoffice(tmp_path / "a.xlsx", extension).read_bytes()), "rpn") == [
        "108",
        "135",
    ]


@pytest.mark.parametrize(
    "name",
    ["classroom-cyrillic.xlsx", "old-excel.xls", "merged-french.ods", "latin-windows-1250.csv"],
)
def test_a_damaged_file_is_read_or_refused(name):
    rng, whole, outcomes = random.Random(name), sample(name), Counter()
    for _ in range(25):
        parts = {"": whole}
        if whole.startswith(b"PK") and rng.random() < 0.7:  # or the checksum would catch nearly all
            with ZipFile(io.BytesIO(whole)) as archive:
                parts = {one: archive.read(one) for one in archive.namelist()}
        key = rng.choice(sorted(parts))
        start = rng.randrange(len(parts[key]))
        parts[key] = (
            parts[key][:start] + rng.randbytes(2) + parts[key][start + rng.choice([2, 2, 500]) :]
        )
        try:
            reading = read(parts.get("") or zipped(parts))
        except Refusal:
            outcomes["refused"] += 1
        else:
            outcomes["read"] += bool(reading.document.parts)
            outcomes["warned"] += bool(reading.warnings)
    assert outcomes["read"] >= 5
    # Damaged text is still text, so it gets a warning where a workbook is refused.
    assert outcomes["warned" if name.endswith(".csv") else "refused"] >= 3


WORDS = [
    *HEADER.split("|"),
    "RPN",
    "New S",
    "Measure",
    "Controls",
    "System effect",
    "fmea-id",
    "E",
    "Cost",
    "Efficiency",
]
CELLS = st.sampled_from(
    ["", "", "", "1", "7", "1", "7", "11", "0", "?", '"', "x", "y\0", "=1", "• a", "²", *WORDS]
)
INDEX = st.integers(0, 8)
SCALES = example("fan", "en").scales


def ratings_in(data):
    """Those of effects, causes, rounds and measures, at any depth."""
    if isinstance(data, list):
        return set().union(*map(ratings_in, data))
    if not isinstance(data, dict):
        return set()
    own = {data.get(name) for name in (*RATINGS, "efficiency", "cost")} - {None}
    return own | ratings_in(list(data.values()))


def ratings_of(nodes):
    return ratings_in([node.model_dump(mode="json") for node in nodes])


@must_reach(read=50, refused=50, rated=5, pasted_ratings=5)
@settings(max_examples=400)
@given(
    header=st.lists(st.sampled_from(WORDS), min_size=4, max_size=10),
    lines=st.lists(st.lists(CELLS, min_size=1, max_size=11), max_size=8),
    merges=st.lists(st.builds(Merge, INDEX, INDEX, INDEX, INDEX), max_size=3),
)
def test_a_random_grid_is_read_or_refused_and_no_rating_is_made_up(header, lines, merges):
    rows = {number: line for number, line in enumerate([header, *lines]) if any(line)}
    written = {int(cell) for line in lines for cell in line if cell in ("1", "7")}
    text = "\n".join(map("\t".join, lines))
    with suppress(Refusal):
        pasted = ratings_of(read_block(text, "mode", SCALES).nodes)
        # Quotes can join cells into `x =1`, which is a rating with its word.
        assert pasted <= written | ({1} if '"' in text and "=1" in text else set())
        reached("pasted_ratings", bool(pasted))
    try:
        reading = read_grids([Grid("A", rows, merges)], Choices())
    except Refusal:
        reached("refused")
        return
    found = ratings_of(reading.document.parts)
    assert found <= written
    assert set("|".join(table(reading, *RATINGS)).split("|")) <= {"", *map(str, written)}
    reached("read")
    reached("rated", bool(found))


def test_pasted_quotation_marks_are_kept_and_swallow_no_row():
    text = '"Dry" running\t1\n"Big leak\t2\n"Two\nlines"\t3\nPipe 2"\t4'
    [effect] = read_block(text, "cause", SCALES).nodes
    causes = ['"Dry" running', '"Big leak', "Two\nlines", 'Pipe 2"']
    assert [(one.text, one.occurrence) for one in effect.causes] == list(
        zip(causes, (1, 2, 3, 4), strict=True)
    )


@pytest.mark.parametrize(
    "wrapping", ["Here:\n```json\n%s\n```\nDone.", "// mine\n%s", "# a\n/* b */ %s"]
)
def test_json_is_read_in_a_fence_or_after_a_comment(wrapping):
    data = json.loads(export(example("mower", "en"), "json")) | {"version": "1"}
    assert table(read((wrapping % json.dumps(data)).encode()), "rpn")[:3] == ["70", "147", "70"]
    with pytest.raises(Refusal, match=f"at line {wrapping.partition('%')[0].count(chr(10)) + 1},"):
        read((wrapping % '{"format": x}').encode())


def test_the_garbage_collector_runs_again_after_a_refusal():
    with pytest.raises(Refusal):
        read(b"")
    assert gc.isenabled()


@pytest.mark.parametrize(
    ("encoding", "header", "mode"),
    [
        ("cp932", "故障モード,原因,発生度", "ひび割れ"),
        ("big5", "失效模式,失效原因,嚴重度", "斷裂"),
        ("cp1254", "Hata Türü,Nedeni,Olasılık", "Kırılma"),
        ("cp1251", "Вид дефекта,Причина,Частота", "Обрыв ремня"),
    ],
)
def test_further_code_pages_are_recognised(encoding, header, mode):
    assert table(read(f"{header}\n{mode},x,3\n".encode(encoding)), "mode") == [mode]


def test_semicolons_in_the_texts_are_no_separators():
    text = "Failure mode,Cause\nSnaps,a; b; c; d\nSlips,e; f; g; h\n"
    assert table(read(text.encode()), "mode") == ["Snaps", "Slips"]


def test_whole_lines_may_be_quoted():
    text = '"Failure mode,Effect,Cause"\n"Snaps,""A fall, perhaps"",Rust"\n'
    assert table(read(text.encode()), "effect") == ["A fall, perhaps"]
