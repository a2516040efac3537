import csv
import io
from decimal import Decimal
from itertools import product

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from classroom.moodle.csv_table import read_table
from classroom.moodle.matching import Person, match_people
from classroom.moodle.participants import read_participants
from classroom.moodle.worksheet import Result, filled, guess_columns, plan
from fmea_common.errors import Refusal
from tests.strategies import must_reach, reached, spliced

ENGLISH = (
    "Identifier|Full name|Email address|Status|Grade|Maximum grade|"
    "Grade can be changed|Last modified (grade)|Feedback comments"
)
SERBIAN = (
    "Идентификатор|Пуно име|Адреса е-поште|Статус|Оцена|Максимална оцена|"
    "Оцена може бити промењена|Последња измена|Коментари"
)
RESULTS = [
    Result(Person("Ђак Први", "one@example.org"), Decimal("3.5"), '=Добро; <b>\n"č"'),
    Result(Person("Djak Drugi", "private@example.org"), Decimal(5), ""),
    Result(Person("Student Three", "three@example.org"), None, "Not graded"),
]


def rows(header=ENGLISH, names=("Student One", "DRUGI Đak")):
    return [
        header.split("|"),
        [
            "Participant 1",
            names[0],
            "One@example.org",
            "-Submitted, late",
            "",
            "10,00",
            "Yes",
            "-",
            "",
        ],
        [
            "Participant 2",
            names[1],
            "two@example.org",
            'A "b"\r\nc',
            "1,00",
            "10,00",
            "Yes",
            "-",
            "Theirs",
        ],
        [
            "Participant 3",
            "Student Three",
            "three@example.org",
            "",
            "2,00",
            "10,00",
            "Yes",
            "-",
            "Old",
        ],
    ]


def as_csv(lines, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(lines)
    return text.getvalue().encode(encoding)


def fill(content):
    table = read_table(content)
    columns = guess_columns(table)
    return filled(table, columns, plan(table, columns, RESULTS, Decimal(5)))


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("header", "encoding", "names"),
    [
        (ENGLISH, "utf-8-sig", ("Student One", "DRUGI Đak")),
        (ENGLISH, "cp1250", ("Student One", "Drugi Đak")),
        (SERBIAN, "cp1251", ("Ђак Први", "Други Ђак")),
        (SERBIAN, "utf-16", ("Ђак Први", "Други Ђак")),
        (SERBIAN, "utf-16-le", ("Ђак Први", "Други Ђак")),
    ],
    ids=lambda value: value if str(value).startswith(("utf", "cp")) else "",
)
def test_only_the_grade_and_feedback_cells_change(header, encoding, names, delimiter):
    expected = rows(header, names)
    result = fill(as_csv(expected, encoding, delimiter=delimiter)).decode(encoding)
    feedback = "&#61;Добро; &lt;b&gt;<br>&quot;č&quot;".encode(
        encoding, "xmlcharrefreplace"
    ).decode(encoding)
    expected[1][4], expected[1][8], expected[2][4] = "7.00", feedback, "10.00"
    assert list(csv.reader(io.StringIO(result, newline=""), delimiter=delimiter)) == expected


def test_every_other_byte_stays_where_it_was():
    content = b'\xef\xbb\xbfsep=;\nId;"Full name";Grade;x\r\n\n'
    content += b'"P 2";Drugi Djak;"";"a""b"\r"P 9";  Nobody ;1;'
    assert fill(content) == content.replace(b';"";', b";5.00;")


@given(
    st.lists(
        st.lists(
            st.text('ab ,;"\t\nж', min_size=1, max_size=4).map("x{}x".format),
            min_size=9,
            max_size=9,
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(",;\t"),
)
def test_the_reader_agrees_with_pythons_own(lines, delimiter):
    table = read_table(as_csv([ENGLISH.split("|"), *lines], delimiter=delimiter))
    assert [[field.value for field in line] for line in table.lines] == lines


@must_reach(fill=10, read_participants=10, refused=60)
@given(
    st.binary(max_size=60) | st.text(',;"\n\ra1@', max_size=40).map(str.encode), st.integers(0, 400)
)
def test_any_file_is_read_or_refused_with_a_message(noise, at):
    contents = noise, spliced(as_csv(rows()), noise[:4], at)
    for reader, content in product((fill, read_participants), contents):
        try:
            assert reader(content)
            reached(reader.__name__)
        except Refusal as refusal:
            assert str(refusal)
            reached("refused")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04", "not a CSV file"),
        (b"just words\nand more", "No columns were found"),
        (as_csv(rows()[:1]), "contains no students"),
        (as_csv([*rows()[:2], ["Participant 2", "Cut short"]]), "Line 3 has 2 cells"),
        (b"a,b,c\n1,2,x\n", "columns could not be detected"),
        (as_csv(rows()).replace(b"10,00", b"Pass"), "“Pass”, which is not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unclear_is_named(content, message):
    with pytest.raises(Refusal, match=message):
        fill(content)


def test_two_people_with_one_name_are_never_guessed_between():
    twin, mailed = Person("Same Name"), Person("name same", "a@example.org")
    for theirs, ours, expected in (
        ([twin], [twin, twin], ["ambiguous"]),
        ([twin, twin], [twin], ["ambiguous", "ambiguous"]),
        ([twin, mailed], [mailed, twin], ["ambiguous", "email"]),
        ([twin, mailed], [mailed], ["none", "email"]),
    ):
        assert [match.how for match in match_people(theirs, ours)] == expected


def test_the_preview_comes_first_and_a_teams_grade_goes_into_each_members_row(
    scene, me, mower, editor
):
    scene.enrol(editor)
    scene.review(scene.hand_in(me, mower, days_late=1), "points", "4")
    content = as_csv(rows(names=("Student One", "Two Student")))
    preview = scene.web.post(f"{scene.url}moodle/", {"file": SimpleUploadedFile("a.csv", content)})
    assert [line.match.how for line in preview.context["lines"]] == ["name", "name", "none"]
    assert "scaled to Moodle’s maximum of 10" in preview.text
    form = {role: index for role, _label, index in preview.context["roles"]} | {
        "content": preview.context["content"]
    }
    result = scene.web.post(f"{scene.url}moodle/", form | {"download": ""}).content
    assert result == content.replace(b'late",,', b'late",6.00,').replace(b'"1,00"', b"6.00")
    assert (
        "different column"
        in scene.web.post(f"{scene.url}moodle/", form | {"grade": 1, "download": ""}).text
    )


@pytest.mark.parametrize("excel", [False, True])
def test_the_roster_is_checked_against_the_participants(scene, me, excel):
    scene.enrol("stranger")
    lines = [
        ["Име", "Презиме", "Е-пошта", "Групе"],
        ["One", "Student", "x@example.org", ""],
        ["Not", "Here", "y@example.org", "A"],
    ]
    book, file = Workbook(), io.BytesIO()
    for line in lines:
        book.active.append(line)
    book.save(file)
    upload = SimpleUploadedFile("list", file.getvalue() if excel else as_csv(lines))
    found = scene.web.post(f"/courses/{scene.course.pk}/roster/", {"file": upload}).context[
        "comparison"
    ]
    assert found["matched"] == 1
    assert found["missing"][0][0].name == "Not Here"
    assert str(*found["strangers"]) == "stranger"
