"""Invented sheets for the demo's students, from careful to careless. The texts are model-made."""
# ruff: noqa: E501

from functools import partial
from typing import Any

from fmea_common.language import Language
from fmea_site.demo.serbian import translated
from worksheets.domain.document import Document

# Each row: part, function, mode, effect, cause, R1, R2, R3, and perhaps a measure and a new R1.
PRODUCTS = {
    "Bicycle brake": """
        Cable | Carry the pull to the caliper | Strands snap at the lever | The rider cannot stop and may be injured | Bending round too small a radius | 4 | 9 | 6 | Fit a larger cable drum | 1
        Cable | Return when released | Sticks in its housing | The wheel drags | Rain washes out the grease | 6 | 3 | 3
        Pads | Press on the rim | Surface glazes | Stopping takes twice as far | Long descents overheat the rubber | 5 | 7 | 4 | Use a heat-resistant compound | 2
        Pads | Press on the rim | Surface glazes | Stopping takes twice as far | Chain oil reaches the rim | 3 | 7 | 4""",
    "Washing machine": """
        Drain pump | Empty the drum | Impeller jams | Laundry stays in dirty water | A coin passes the filter | 6 | 5 | 5 | Halve the filter's mesh | 2
        Drain pump | Empty the drum | Impeller jams | Laundry stays in dirty water | Lint wraps round the axle | 4 | 5 | 4
        Drain pump | Hold back water when idle | Lip seal hardens | A puddle damages the floor | Hot detergent ages the rubber | 3 | 6 | 7
        Door lock | Keep the door shut in a wash | Latch releases early | Hot water pours out and scalds | Bimetal strip fatigues | 2 | 9 | 8 | Add a water level interlock | 1""",
    "Desk fan": """
        Motor | Turn the blades | Winding overheats | The fan stops for good | Dust blocks the vents | 5 | 4 | 6 | Put a mesh over the vents | 2
        Guard | Keep fingers out | Clips come loose | A finger is cut | Vibration opens the clips | 3 | 4 | 5""",
    "Garage door": """
        Spring | Balance the door's weight | Coil breaks at the hook | The door falls and may crush someone | Fatigue after many openings | 4 | 10 | 7 | Fit two springs with a catch | 1
        Remote | Send the opening code | Range shrinks | The driver must get out in the rain | The cell runs down in frost | 7 | 2 | 3
        Remote | Send the opening code | Range shrinks | The driver must get out in the rain | The aerial's joint corrodes | 2 | 2 | 8""",
}  # fmt: skip
_LEVELS = (("parts", 0), ("functions", 1), ("modes", 2), ("effects", 3), ("causes", 4))


def sheet_about(
    title: str, explanation: str, rows: str | None = None, language: Language = "en"
) -> Document:
    data: dict[str, Any] = {
        "title": translated(title, language),
        "explanation": translated(explanation, language),
        "language": language,
    }
    for line in (rows or PRODUCTS[title]).strip().splitlines():
        cells, node = [translated(cell.strip(), language) for cell in line.split("|")], data
        for plural, at in _LEVELS:
            siblings = node.setdefault(plural, [])
            if not siblings or siblings[-1]["text"] != cells[at]:
                siblings.append({"text": cells[at]})
            node = siblings[-1]
            if plural == "effects":
                node["severity"] = cells[6]
        node |= {"occurrence": cells[5], "detection": cells[7]}
        if cells[8:]:
            again = {"occurrence": cells[9], "severity": cells[6], "detection": cells[7]}
            node["rounds"] = [{"measures": [{"text": cells[8]}], **again}]
    return Document.model_validate(data)


def varied_sheets(language: Language = "en") -> list[Document]:
    """The second and the third have the same table."""
    filler = "\n".join(f"asdf {n}|asdf|asdf|asdf|qwer|5|5|5|asdf|1" for n in range(2))
    about = partial(sheet_about, language=language)
    return [
        about(
            "Bicycle brake",
            "I analysed the rim brake of a city bicycle. The cable worries me most, because it gives no warning before it snaps.",
        ),
        about(
            "Washing machine",
            "We looked at our dormitory's machine and asked the caretaker what he mends most often.",
        ),
        about(
            "Washing machine",
            "The ratings come from repair forums. Locks fail rarely, but the harm is great.",
        ),
        about("Desk fan", "A fan is simple, so few things can go wrong."),
        about(
            "Garage door",
            "The spring stores much energy, so its failure is the only one that I rated 10.",
        ),
        about("asdf", "bla " * 200, filler),
    ]
