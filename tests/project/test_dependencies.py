"""The pinned dependencies: their licences, and what the launcher says when one will not install."""

import re
import sys
import zipfile
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from scripts import launch

ROOT = Path(__file__).parents[2]
PLATFORMS = {
    "Intel Mac": {"sys_platform": "darwin", "platform_machine": "x86_64"},
    "ARM Mac": {"sys_platform": "darwin", "platform_machine": "arm64"},
    "Linux": {"sys_platform": "linux", "platform_machine": "x86_64"},
    "Windows": {"sys_platform": "win32", "platform_machine": "AMD64"},
}


def pins(platform=None):
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    listed = [Requirement(line) for line in lines if not line.startswith("#")]
    return [
        (canonicalize_name(pin.name), str(pin.specifier).removeprefix("=="))
        for pin in listed
        if not pin.marker or pin.marker.evaluate(platform)
    ]


def dependencies_of(name, extras=()):
    """All that installing it installs."""
    for requirement in map(Requirement, distribution(name).requires or ()):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            yield canonicalize_name(requirement.name)
            yield from dependencies_of(requirement.name, requirement.extras)


@pytest.fixture(scope="module")
def needed():
    return set(dependencies_of("fmea-classroom"))


@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_dependency_has_one_pin_on_each_platform(platform, needed):
    names = [name for name, _version in pins(PLATFORMS[platform])]
    assert len(names) == len(set(names))
    assert needed - {*names, "colorama"} == set()  # which only Windows needs


def test_only_intel_macs_get_older_versions():
    linux = set(pins(PLATFORMS["Linux"]))
    older = {platform: dict(set(pins(PLATFORMS[platform])) - linux) for platform in PLATFORMS}
    assert older.pop("Intel Mac").keys() == {"argon2-cffi-bindings", "cryptography"}
    assert older == {"ARM Mac": {}, "Linux": {}, "Windows": {}}


def test_no_dependency_is_under_the_gpl(needed):
    def licence(name):
        about = distribution(name).metadata
        named = [about.get("License-Expression", ""), about.get("License", "")[:80]]
        return " ".join(named + about.get_all("Classifier", []))

    assert "LGPL" in licence("psycopg")  # allowed, and shows that licences are found
    assert [name for name in needed if re.search(r"\bA?GPL", licence(name))] == []


def test_the_launcher_knows_every_compiled_dependency(needed):
    pure = {name for name in needed if "-none-any" in distribution(name).read_text("WHEEL")}
    # charset-normalizer has a pure wheel too.
    assert needed - pure - {"charset-normalizer"} == set(launch.COMPILED)


@pytest.fixture
def index_with(tmp_path, monkeypatch):
    """Makes a folder of empty wheels the only place where pip looks."""
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))

    def add_wheels(packages):
        for package in packages:
            version = dict(pins())[package]
            stem = f"{package.replace('-', '_')}-{version}"
            with zipfile.ZipFile(tmp_path / f"{stem}-py3-none-any.whl", "w") as wheel:
                about = f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n"
                wheel.writestr(f"{stem}.dist-info/METADATA", about)
                wheel.writestr(f"{stem}.dist-info/WHEEL", "Wheel-Version: 1.0\n")

    return add_wheels


@pytest.mark.slow
def test_packages_without_a_wheel_are_named_with_the_way_out(index_with, monkeypatch):
    monkeypatch.setattr(launch, "COMPILED", ("cffi", "granian", "typst"))
    index_with(["django", "cffi"])
    message = launch.explain_failure(Path(sys.executable))
    assert "(wheel) of granian, typst for Python 3." in message
    assert ".venv" in message
    assert "network" not in message


@pytest.mark.slow
def test_the_network_is_blamed_only_when_nothing_can_be_found(index_with, monkeypatch):
    monkeypatch.setattr(launch, "COMPILED", ("cffi",))
    assert "network" in launch.explain_failure(Path(sys.executable))
    index_with(["django", "cffi"])
    assert "The message from pip" in launch.explain_failure(Path(sys.executable))


def test_windows_on_arm_is_sent_to_the_x64_python():
    assert "x64 build of Python" in launch.way_out("win-arm64")
    assert "x64" not in launch.way_out("freebsd-14.1-amd64")
