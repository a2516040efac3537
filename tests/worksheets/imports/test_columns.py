"""What each column holds, and what becomes of its cells."""

from datetime import date

import pytest

from scales.scale_set import built_in
from tests.worksheets.imports.making import (
    HEADER,
    OTHER,
    ROW,
    first_row,
    markdown,
    read,
    table,
    xlsx,
)
from worksheets.domain.rows import rows_of


def test_what_is_no_rating_is_kept_in_the_notes():
    row = first_row(read(markdown(HEADER, ROW.replace("|3|", "|0.8|")).encode()))
    assert (row.cause.occurrence, row.cause.notes) == (None, "Occurrence: 0.8")


def test_modes_with_only_controls_and_measures_are_a_sheet():
    content = markdown("Failure mode|Detection|Mitigation", "Link drops|Time-out|Retry").encode()
    assert table(read(content), "mode") == ["Link drops"]


def test_a_measure_keeps_its_owner_date_and_status_and_the_rest_is_a_note():
    header = f"{HEADER}|Action|Responsible|Due date|Status|Cost centre"
    lines = f"{ROW}|Grease|Design|5.3.2027.|Completed|K7", f"{OTHER}|Cover||3/4/2027|Stuck"
    first, second = (row.cause for row in rows_of(read(xlsx(header, *lines)).document))
    [measure] = first.rounds[0].measures
    assert (measure.owner, measure.due, measure.status) == ("Design", date(2027, 3, 5), "done")
    assert first.notes == "Cost centre: K7"
    assert second.notes == "Due date: 3/4/2027\nStatus: Stuck"


def test_ratings_in_the_scales_words_are_understood_but_not_another_scales():
    header = "Failure mode|Cause|Probability|Severity|Detection"
    assert table(read(xlsx(header, "Snaps|Rust|Remote|Very high|almost certain")), "rpn") == ["8"]
    reading = read(xlsx(header, "Snaps|Rust|Unlikely|9|4"), scales=built_in("improved"))
    assert table(reading, "occurrence") == ["3"]
    assert "covers 2–3" in reading.warnings[0]
    other = read(xlsx(header, "Snaps|Rust|3|High|4", "Slips|Oil|3|Medium|4"))
    assert table(other, "severity") == ["", ""]


def test_unknown_headings_are_guessed_in_order_and_said_to_be():
    reading = read(xlsx("Aaa|Bbb|Ccc|Ddd|Eee|O|S|D|RPN", f"{ROW}|108"))
    assert table(reading) == [ROW]
    assert all("its heading does not say so" in one for one in reading.warnings)
    assert len(reading.warnings) == 5


@pytest.mark.parametrize(
    "header",
    [
        "Faalwijze|Gevolg|Oorzaak|Kans|Ernst|Detectie",
        "Možná vada|Následky|Příčiny|Výskyt|Význam|Odhalitelnost",
        "Felsätt|Feleffekt|Felorsak|Sannolikhet|Allvarlighet|Upptäckbarhet",
        "Feilmodus|Konsekvens|Feilårsak|Sannsynlighet|Alvorlighet|Oppdagbarhet",
        "Vikamuoto|Vaikutus|Syy|Esiintyvyys|Vakavuus|Havaittavuus",
        "Τρόπος αστοχίας|Επίπτωση|Αιτία|Συχνότητα|Σοβαρότητα|Ανίχνευση",
        "Вид відмови|Наслідки|Причина|Ймовірність|Значущість|Виявлення",
        "نمط الفشل|التأثير|السبب|الحدوث|الشدة|الكشف",
        "ลักษณะข้อบกพร่อง|ผลกระทบ|สาเหตุของข้อบกพร่อง|โอกาสเกิด|ความรุนแรง|การตรวจจับ",
        "Lỗi tiềm ẩn|Hậu quả|Nguyên nhân|Khả năng xuất hiện|Mức nghiêm trọng|Khả năng phát hiện",
        "Potensi kegagalan|Akibat|Sebab|Frekuensi|Keparahan|Deteksi",
        "Scenario|Outcome|Trigger|Chance|Criticality|Observability",
        "FAILUREMODE|FAILUREEFFECT|POTENTIALCAUSE|O1|S1|D1",
        "Failure|Symptom|Cause|O|S|D",
    ],
)
def test_further_headings_are_known(header):
    line = "Snaps|No braking|Rust|3|9|4"
    assert table(read(xlsx(header, line))) == [f"||{line}"]


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Failure type|Failure mode|Cause", "Mechanical|Snaps|Rust"),
        ("Operating mode|Failure|Cause|Effect", "Downhill|Snaps|Rust|Fall"),
        ("Failure mode|Mechanism|Cause", "Snaps|Fatigue|Rust"),
        ("Failure mode|Description|Cause", "FM-01|Snaps|Rust"),
        ("Hazard|Failure|Cause", "Crash|Snaps|Rust"),
        ("Failure mode|Recovery mechanism|Cause before action", "Snaps|Walk|Rust"),
        ("Name|Effect|Cause|Mitigation", "Snaps|Fall|Rust|Grease"),
    ],
)
def test_the_column_with_the_text_itself_is_preferred(header, line):
    assert table(read(xlsx(header, line)), "mode", "cause") == ["Snaps|Rust"]


def test_modes_with_only_measures_are_a_sheet_if_the_file_has_no_other():
    assert table(read(xlsx("Failure mode|Mitigation", "Snaps|Grease")), "mode") == ["Snaps"]


def test_a_scale_left_of_the_table_gives_no_ratings():
    assert table(read(xlsx(f"Severity|Meaning||{HEADER}", f"1|Harmless||{ROW}", "2|Slight"))) == [
        ROW
    ]


def test_an_italian_r_is_the_detection():
    reading = read(xlsx("Modo di guasto|Cause|G|P|R|IPR", "Snaps|Rust|9|3|4|108"))
    assert table(reading, "detection", "rpn") == ["4|108"]


def test_three_ratings_may_share_a_cell():
    reading = read(xlsx("Failure mode|S/O/D|RPN", "Snaps|9/3/4|108", "Slips|7 × 2 × 5|71"))
    assert table(reading, "severity", "rpn") == ["9|108", "7|70"]
    assert "cell C3" in reading.warnings[0]


def test_a_single_final_rating_is_no_improved_state():
    assert table(read(xlsx("Failure mode|Final severity|O|D", "Snaps|9|3|4")), "rpn") == ["108"]


def test_high_and_low_under_impact_are_no_effects():
    reading = read(xlsx("Failure mode|Impact|Mitigation", "Snaps|HIGH|Grease", "Slips|Low|Clean"))
    assert table(reading, "mode", "effect") == ["Snaps|", "Slips|"]
    assert "Impact: HIGH" in first_row(reading).cause.notes
