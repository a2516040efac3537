"""Lint (Biome) and type-check (TypeScript, from JSDoc) every script added since the first release.

It needs Node, and `npm install` once. With --fix, it also formats those scripts.
"""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADER = "// @ts-check\n"


def checked_scripts(root: Path) -> list[str]:
    unchecked = (ROOT / "scripts/unchecked-scripts.txt").read_text().splitlines()
    found = (path for path in (root / "static").rglob("*") if path.suffix in (".js", ".mjs"))
    return sorted({path.relative_to(root).as_posix() for path in found} - set(unchecked))


def run_tool(root: Path, name: str, *arguments: str) -> bool:
    tool = shutil.which(name, path=ROOT / "node_modules/.bin")
    if not tool:
        sys.exit(f"{name} is not installed. Run `npm install` first.")
    return subprocess.call([tool, *arguments], cwd=root) == 0


def check(root: Path, *, fix: bool = False) -> bool:
    scripts = checked_scripts(root)
    headless = [name for name in scripts if not (root / name).read_text("utf-8").startswith(HEADER)]
    for name in headless:
        print(f"{name}: the first line must be `{HEADER.strip()}`, or its types are not checked.")
    options = ["--error-on-warnings", *(["--write"] if fix else [])]
    linted = not scripts or run_tool(root, "biome", "check", *options, *scripts)
    typed = run_tool(root, "tsc", "--project", ".")
    return linted and typed and not headless


if __name__ == "__main__":
    sys.exit(0 if check(ROOT, fix="--fix" in sys.argv) else 1)
