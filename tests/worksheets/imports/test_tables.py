"""Finding the table, recognising its columns and rebuilding the tree."""

import csv
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmea_common.errors import Refusal
from tests.worksheets.imports.making import HEADER, KEYS, SAMPLES, read, roles, sample, table, xlsx
from worksheets.domain.rows import rows_of
from worksheets.imports.values import number_in

EXPECTED = list(
    csv.DictReader((SAMPLES / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t")
)
ROW = "Brake|Stop|Snaps|No braking|Rust|3|9|4"
WARNED = {
    "industry-form.xlsx": ["row 4"],
    "old-excel.xls": ["row 3"],
    "number-and-word.xlsx": ["row 1"],
    "mistakes.xlsx": ["cell I2", "cell G4", "cell F5", "cell H6"],
}


@pytest.mark.parametrize("name", sorted({row["file"] for row in EXPECTED}))
def test_every_sample_gives_its_rows_and_its_warnings(name):
    reading, keys = read(sample(name)), (*KEYS, "rpn", "final_rpn")
    assert table(reading, *keys) == [
        "|".join(row[key] for key in keys) for row in EXPECTED if row["file"] == name
    ]
    assert [re.search(", (.*?):", one)[1] for one in reading.warnings] == WARNED.get(name, [])


def test_a_mistake_is_quoted_and_a_wrong_rpn_gives_both_numbers():
    reading = read(sample("mistakes.xlsx"))
    assert (
        reading.warnings[0]
        == "Sheet FMEA, cell I2: The file gives the RPN as 100, but 3 · 9 · 4 is 108."
    )
    assert [re.search("“(.*)”", one)[1] for one in reading.warnings[1:]] == [
        "2026-08-07",
        "11",
        "?",
    ]
    assert reading.wrong_rpns == 1


def test_controls_keep_their_kind_and_none_is_no_control():
    def controls(name):
        cause = rows_of(read(sample(name)).document)[0].cause
        return [(one.kind, one.text) for one in cause.controls]

    assert controls("industry-form.xlsx") == [
        ("prevention", "Design review"),
        ("detection", "Bench test"),
    ]
    assert controls("process-cyrillic-utf16.txt") == []


@pytest.mark.parametrize(
    "header",
    [
        "Deo|Funkcija|Način otkaza|Posledice otkaza|Uzrok otkaza|R1|R2|R3",
        "ДЕО|ФУНКЦИЈА|ВРСТА ОТКАЗА|ЕФЕКАТ ОТКАЗА|УЗРОК|Р1|Р 2|Р3",
        "Dio|Funkcija dijela|Potencijalna greška|Posljedica greške|Uzrok greške|"
        "Vjerojatnost pojave|Težina|Vjerojatnost otkrivanja",
        "Bauteil|Funktion|Möglicher Fehler|Mögliche Fehlerfolge|Fehler-~ursache|A|B|E",
        "Composant|Fonction|Mode de défaillance|Effets de la défaillance|Causes|Fréquence|"
        "Gravité|Non-détection",
        "Componente|Función|Modo de falla potencial|Efectos de la falla|Causas|Ocurrencia|"
        "Severidad|Detección",
        "Peça|Função|Modo de falha|Efeito da falha|Causa da falha|Ocorrência|Severidade|Detecção",
        "Element|Funkcja|Potencjalny rodzaj wady|Skutki wady|Przyczyny wady|Częstość|Znaczenie|"
        "Wykrywalność",
        "零件|功能|潜在失效模式|潜在失效后果|潜在失效起因/机理|频~度|严 重 度|探测度",
        "부품|기능|잠재적 고장 형태|고장의 잠재적 영향|고장의 원인|발생도|심각도|검출도",
        "Element|Funkcija|Vrsta napake|Posledica napake|Vzrok napake|Pogostost|Resnost|Odkrivanje",
        "Дел|Функција|Начин на откажување|Последица|Причина|Зачестеност|Сериозност|Откривање",
        "Детайл|Функция|Вид на отказа|Последствия|Причина|Възникване|Значимост|Откриване",
        "Alkatrész|Funkció|Hibamód|Következmény|Hiba oka|Előfordulás|Súlyosság|Észlelhetőség",
        "Piesă|Funcție|Mod de defectare|Efect|Cauză|Apariție|Severitate|Detectare",
        "Pjesa|Funksioni|Mënyra e dështimit|Pasoja|Shkaku|Ndodhja|Ashpërsia|Zbulimi",
        "Item|Function|Failure mode & mechanism|Effect|Failure cause|O|S|D",
        "part_name|function|failureMode|failure_effect|rootCause|occ|sev|det",
        "1) Componnet|2) Funtion|3) Failur mode|4) Efects|5) Cause of failure mode|O c c|S.E.V.|"
        "Detec~tion",
        "Item|Process step|Failure mode (what could cause harm?)|Impact|Why?|"
        "Probability of occurrence|Severity of effect|Likelihood of detection",
    ],
)
def test_headings_are_known_in_each_language_and_spelling(header):
    reading = read(xlsx(header, ROW))
    assert (table(reading), reading.warnings) == ([ROW], [])


@settings(max_examples=40)
@given(order=st.permutations(range(9)), top=st.integers(0, 30), left=st.integers(0, 3))
def test_columns_stand_in_any_order_and_anywhere(order, top, left):
    lines = list(csv.reader(sample("plain.csv").decode("utf-8-sig").splitlines()))
    text = "\n" * top + "\n".join(";" * left + ";".join(line[at] for at in order) for line in lines)
    reading = read(text.encode())
    assert (table(reading), reading.warnings) == (["|".join(one[:8]) for one in lines[1:]], [])


def test_a_header_may_be_split_over_rows_under_a_title_block():
    reading = read(
        xlsx(
            "Process FMEA",
            "Part:|Brake|Function:|Stopping|Failure mode:|all",
            "||Potential|Potential|Potential||||Current|Recommended|Results",
            "Part|Function|Failure|Failure|Failure|Occ|Sev|Det|Controls|Actions|Occ|Sev|Det",
            "||Mode|Effect|Cause|(1-10)|(1-10)|(1-10)",
            "1|2|3|4|5|6|7|8|9|10|11|12|13",
            f"{ROW}|By eye|Grease|1|9|4",
            merges=["K3:M3"],
        )
    )
    assert (table(reading, *KEYS, "final_rpn"), reading.warnings) == ([f"{ROW}|36"], [])
    assert (reading.document.title, reading.notes[:11]) == ("Process FMEA", "Part: Brake")


def test_a_row_of_questions_and_the_signatures_are_no_rows_but_are_named():
    questions = "What is it?|What for?|What fails?|So what?|Why?|" + "How much is it?|" * 3
    reading = read(xlsx(HEADER, questions, ROW, "", "Prepared by|student1"))
    assert table(reading) == [ROW]
    assert [one.partition(":")[0] for one in reading.warnings] == [
        "Sheet FMEA, row 2",
        "Sheet FMEA, row 5",
    ]
    assert reading.notes == "Prepared by student1"


def test_the_fullest_worksheet_is_taken_unless_one_is_named():
    content = xlsx(
        HEADER,
        "|||||0|0|0",
        Small=[HEADER, ROW],
        Full=[HEADER, ROW, "||||Wear|2||2"],
        Cover=["FMEA"],
    )
    reading = read(content)
    assert reading.worksheet == "Full"
    assert reading.worksheets == ["Small", "Full"]
    assert reading.unread == ["FMEA", "Cover"]
    assert reading.warnings == [
        "The worksheet Full was read. These worksheets also contain an FMEA: Small."
    ]
    assert table(read(content, worksheet="small")) == [ROW]
    assert read(content, worksheet="Small").warnings == []
    with pytest.raises(Refusal, match="The file has: FMEA, Small, Full, Cover"):
        read(content, worksheet="Other")
    with pytest.raises(Refusal, match="No FMEA table"):
        read(content, worksheet="Cover")


def test_the_rpn_tells_an_unnamed_rating_from_other_numbers():
    reading = read(
        xlsx(
            "Failure mode|Cause|Line|Count|Xyz|Severity|Detection|RPN",
            "Snaps|Rust|7|2|3|9|4|108",
            "Slips|Oil|8|9|4|7|5|140",
        )
    )
    assert table(reading, "occurrence", "rpn") == ["3|108", "4|140"]
    assert "column E: Xyz: This column was read as Occurrence R1" in reading.warnings[0]


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        (
            "Failure mode|Cause|Occurrence R2|Severity R1|Detection R3",
            "name and symbol do not match",
        ),
        ("Failure mode|Cause|V|O|D", "column D: O: This column was read as Severity R2"),
    ],
)
def test_a_guess_is_a_warning(header, warning):
    reading = read(xlsx(header, "Snaps|Rust|3|9|4"))
    assert table(reading, "occurrence", "severity", "detection") == ["3|9|4"]
    assert any(warning in one for one in reading.warnings)


def test_a_letter_means_in_the_improved_state_what_it_meant_before():
    header = "Greška|Uzrok|Važnost V|Pojava P|Otkrivanje O|RPN|V|P|O"
    assert table(read(xlsx(header, "Puca|Rđa|9|3|4|108|9|1|2")), "final_rpn") == ["18"]


def test_a_legend_under_the_table_is_no_row():
    legend = ["", "S = severity||O = occurrence||D = detection"]
    assert table(read(xlsx(HEADER, ROW, *legend, "Date:|today|Signed:|student1"))) == [ROW]


def test_the_user_can_overrule_a_role():
    content = xlsx(f"{HEADER}|Xyz", f"{ROW}|Grease")
    assert rows_of(read(content).document)[0].cause.notes == "Xyz: Grease"
    reading = read(content, roles={5: "detection", 7: "occurrence", 8: "measure", 0: "nonsense"})
    assert roles(reading) == "part function mode effect cause detection severity occurrence measure"
    assert (table(reading), reading.warnings) == (["Brake|Stop|Snaps|No braking|Rust|4|9|3"], [])


def test_a_blank_inherits_only_until_a_level_above_starts_anew():
    lines = [ROW, '"|isto|||Wear|2||6', "||Slips", "||Sticks|Drags|Dirt|1||1", "Chain||Falls"]
    assert table(read(xlsx(HEADER, *lines))) == [
        ROW,
        "Brake|Stop|Snaps|No braking|Wear|2|9|6",
        "Brake|Stop|Slips|||||",
        "Brake|Stop|Sticks|Drags|Dirt|1||1",
        "Chain||Falls|||||",
    ]


def test_a_bad_severity_takes_nothing_from_above():
    assert table(read(xlsx(HEADER, ROW, "||||Wear|2|awful|6")), "effect", "severity") == [
        "No braking|9",
        "No braking|",
    ]


def test_a_lacking_level_is_one_unnamed_node_and_severities_stay_apart():
    [part] = read(sample("process-cyrillic-utf16.txt")).document.parts
    assert (part.text, len(part.functions)) == ("", 3)
    mode = read(sample("severity-differs.csv")).document.parts[0].functions[0].modes[0]
    assert [(one.text, one.severity) for one in mode.effects] == [
        ("No braking", 9),
        ("No braking", 8),
    ]


def test_further_lines_of_a_cause_are_its_measures_and_rounds():
    lines = [f"{ROW}|Grease|2|9|4", "||||||||Cover", "||||||||Replace|1|9|2"]
    [row] = rows_of(
        read(
            xlsx(f"{HEADER}|Measure|New O|New S|New D", *lines, merges=["E2:E4", "F2:F4"])
        ).document
    )
    assert [[one.text for one in round_.measures] for round_ in row.cause.rounds] == [
        ["Grease", "Cover"],
        ["Replace"],
    ]
    assert row.risk.way_down == [108, 72, 18]


def test_headings_that_state_another_scale_set_it():
    reading = read(
        xlsx("Failure mode|Cause|O (1-5)|S (1-5)|D (1-5)", "Snaps|Rust|5|5|4", "Slips|Oil|6|1|1")
    )
    assert table(reading, "occurrence", "band") == ["5|critical", "|"]
    assert "scale of 1 to 5" in reading.warnings[0]
    assert "cell C3: “6” is not a rating from 1 to 5" in reading.warnings[1]


def test_errors_and_formulas_without_a_value_are_named():
    reading = read(xlsx(HEADER, "Brake|Stop|Snaps|No braking|Rust|#N/A|=Z1|4"))
    assert [re.search("cell (.*) is", one)[1] for one in reading.warnings] == [
        "F2: “#N/A”",
        "G2: “=Z1”",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "3",
        "03",
        "3,0",
        "3.00",
        "'3",
        "３",
        "3 - low",
        "3 (low)",
        "Low (3)",
        "Low - 3",
        "3E+00",
        "3/10",
        "🟢 3",
        "3*",
        "[3]",
        "Low 3",
        "3 (1 in 1000)",
        "3分",
    ],
)
def test_a_rating_is_read_however_it_is_spelt(text):
    assert number_in(text) == 3


@pytest.mark.parametrize(
    "text",
    [
        "3-4",
        "3/4",
        "3 or 4",
        "3.5",
        "3?",
        "<3",
        "-3",
        "3%",
        "3-Aug",
        "3. avg",
        "1 in 3",
        "3.000",
        "3 (or 4)",
        "3 (4)",
        "1 (no harm) to 10 (death)",
        "Test 3",
    ],
)
def test_a_rating_is_never_guessed(text):
    assert number_in(text) is None
