"""Bring the catalogues up to date: extract, merge into the Cyrillic one, derive Latin, compile.

Run it with the Python in .venv after changing any message, and again after translating the
empty entries in locale/sr. It needs GNU gettext.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import polib

from fmea_common.language import to_latin

ROOT = Path(__file__).resolve().parent.parent
DOMAINS = ("django", "djangojs")
PLURALS = (
    "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : "
    "n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);"
)


def path_of(locale: str, domain: str) -> Path:
    return ROOT / "locale" / locale / "LC_MESSAGES" / f"{domain}.po"


def extract(domain: str) -> polib.POFile:
    """The messages in the source. Done in a copy, so that the checkout is left as it is."""
    sources = [ROOT / "templates", ROOT / "static", *(p.parent for p in ROOT.glob("*/__init__.py"))]
    with tempfile.TemporaryDirectory() as folder:
        for source in sources:
            if source.name not in ("tests", "benchmarks"):
                shutil.copytree(source, Path(folder, source.name))
        Path(folder, "locale").mkdir()
        command = "from django.core.management import execute_from_command_line as run; run()"
        options = ["makemessages", "--locale=sr", f"--domain={domain}", "--no-location", "-v0"]
        settings = "--settings=django.conf.global_settings"
        subprocess.run([sys.executable, "-c", command, *options, settings], cwd=folder, check=True)
        return polib.pofile(str(Path(folder, "locale/sr/LC_MESSAGES", f"{domain}.po")))


def _empty(locale: str) -> polib.POFile:
    catalogue = polib.POFile(wrapwidth=100)
    catalogue.header = "Model-made translations. The course's own terms are used as they stand."
    catalogue.metadata = {
        "Language": locale,
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": PLURALS,
    }
    return catalogue


def merged(domain: str) -> polib.POFile:
    path = path_of("sr", domain)
    known = (
        {one.msgid_with_context: one for one in polib.pofile(str(path))} if path.exists() else {}
    )
    catalogue = _empty("sr")
    for entry in sorted(extract(domain), key=lambda one: one.msgid_with_context):
        catalogue.append(known.get(entry.msgid_with_context, entry))
    return catalogue


def in_latin(cyrillic: polib.POFile) -> polib.POFile:
    catalogue = _empty("sr_Latn")
    catalogue.header = "Derived from the Cyrillic catalogue by scripts/messages.py. Do not edit."
    for entry in polib.pofile(str(cyrillic)):
        entry.msgstr = to_latin(entry.msgstr)
        entry.msgstr_plural = {form: to_latin(text) for form, text in entry.msgstr_plural.items()}
        catalogue.append(entry)
    return catalogue


def main() -> None:
    for domain in DOMAINS:
        cyrillic = merged(domain)
        for locale, catalogue in (("sr", cyrillic), ("sr_Latn", in_latin(cyrillic))):
            path = path_of(locale, domain)
            path.parent.mkdir(parents=True, exist_ok=True)
            catalogue.save(str(path))
            catalogue.save_as_mofile(str(path.with_suffix(".mo")))
        print(f"{domain}: {len(cyrillic.untranslated_entries())} to translate")


if __name__ == "__main__":
    main()
