from collections import Counter
from pathlib import Path

from tests.release.interface import PACKAGES

ROOT = Path(__file__).parents[2]
MAX_MODULES = 20


def test_no_folder_of_the_product_has_more_than_twenty_modules():
    modules = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    counts = Counter(path.parent.relative_to(ROOT).as_posix() for path in modules)
    assert counts["worksheets/domain"] > 1
    assert {folder: count for folder, count in counts.items() if count > MAX_MODULES} == {}
