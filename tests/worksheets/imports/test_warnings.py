"""Few warnings, each with its place."""

import pytest

from tests.helpers import libreoffice
from tests.worksheets.imports.making import HEADER, ROW, read, xlsx


def test_warnings_of_one_kind_are_told_once():
    reading = read(xlsx(f"{HEADER}|RPN", *(f"{ROW}|{wrong}" for wrong in range(200, 400))))
    [warning] = reading.warnings
    assert "cell I2" in warning
    assert "More like this: 199 (cell I3; cell I4" in warning
    assert len(reading.every_warning) == reading.wrong_rpns == 200


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Part,Effect,Cause,O,S,D\na,b,c,1,2,3\n", "No column was found for the failure mode"),
        ("Mode,Cause,O,S,D\na,b,1,2,3\na,b, c,1,2,3\n", "Row 3: This line has 6 cells"),
        ("Mode,Cause,O,S,D\na,b,1,2,3\nc,1,2,3\nd,e,1,2,3\n", "Row 3: This line has 4 cells"),
    ],
)
def test_a_missing_mode_and_a_ragged_line_are_named(text, warning):
    assert any(warning in one for one in read(text.encode()).warnings)


@pytest.mark.slow
def test_an_error_in_an_old_excel_file_is_named(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(xlsx(HEADER, ROW.replace("|3|", "|=1/0|")))
    [warning] = read(libreoffice(tmp_path / "a.xlsx", "xls").read_bytes()).warnings
    assert "cell F2: “#DIV/0!”" in warning
