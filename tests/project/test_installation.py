"""The product as pip installs it: from a wheel, run from another folder."""

import re
import site
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

from tests.server import fetch, serving

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_wheel_serves_styled_and_translated_pages(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    target, [wheel] = tmp_path / "installed", tmp_path.glob("*.whl")
    install = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "-t",
        target,
        wheel,
    ]
    subprocess.run(install, check=True, capture_output=True)
    # -S skips the .pth file that leads to the checkout. The dependencies are named instead.
    command = (sys.executable, "-S", "-m", "fmea_site")
    paths = (";" if sys.platform == "win32" else ":").join([str(target), *site.getsitepackages()])
    with serving(tmp_path, "--demo", command=command, PYTHONPATH=paths) as server:
        request = urllib.request.Request(server.url, headers={"Accept-Language": "sr"})
        page = fetch(request).read().decode()
        stylesheet = re.search(r'href="(\S+base.css)"', page)[1]
        assert "Испробајте демо" in page
        assert b"--accent" in fetch(server.url + stylesheet).read()
