"""Word stores a character of the fonts Symbol and Wingdings as U+F000 plus its code in the font."""

import re


def _codes(first: int, characters: str) -> dict[str, str]:
    return {chr(0xF000 + code): one for code, one in enumerate(characters, first) if one != "_"}


_SYMBOL = {
    **_codes(0x20, " !∀#∃%&∋()∗+,−./0123456789:;<=>?"),
    **_codes(0x40, "≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥"),
    **_codes(0x61, "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"),
    **_codes(0xA1, "ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…"),
    **_codes(0xC4, "⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊"),
    **_codes(0xE5, "∑"),
    **_codes(0xF2, "∫"),
}
_WINGDINGS = {
    **_codes(0x4A, "☺_☹"),
    **_codes(0x6C, "●❍■□_❑❒⬧⧫◆❖"),
    **_codes(0x9E, "·•▪○__◉◎_▪◻_✦★"),
    **_codes(0xD8, "➢"),
    **_codes(0xDF, "←→↑↓"),
    **_codes(0xE7, "←➔"),
    **_codes(0xEF, "⇦⇨⇧⇩"),
    **_codes(0xFB, "✗✓☒☑"),
}
# The text does not say which font it was in. Symbol is the likelier one, except in a bullet's place
# and for what Word puts in by itself.
_IN_A_LINE = (
    _WINGDINGS | _SYMBOL | {key: _WINGDINGS[key] for key in "\uf04a\uf076\uf0a7\uf0d8\uf0e0"}
)
_AS_A_BULLET = _SYMBOL | _WINGDINGS
_CODE = re.compile(r"(?m)^[ \t]*[\uf020-\uf0ff](?=\t|[ \xa0]{2})|([\uf020-\uf0ff])")


def in_unicode(text: str) -> str:
    def replace(match: re.Match[str]) -> str:
        known = _IN_A_LINE if match[1] else _AS_A_BULLET
        return match[0][:-1] + known.get(match[0][-1], match[0][-1])

    return _CODE.sub(replace, text)
