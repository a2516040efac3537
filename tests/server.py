"""The real `fmea` command and its server, in processes of their own."""

import os
import signal
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

from benchmarks.postgres import free_port

FMEA = (sys.executable, "-m", "fmea_site")
# No proxy: these requests go to loopback alone.
fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def environment(folder, **more):
    inherited = {
        k: v for k, v in os.environ.items() if not k.startswith(("FMEA_", "DJANGO_", "DATABASE_"))
    }
    return inherited | {"FMEA_DATA_DIR": str(folder / "data"), "LANGUAGE": "en", **more}


def run(folder, *arguments, command=FMEA, **variables):
    return subprocess.run(
        [*command, *map(str, arguments)],
        cwd=folder,
        env=environment(folder, **variables),
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def kill(process):
    """The server and its workers, with no chance to tidy up."""
    if os.name == "nt":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


@contextmanager
def serving(folder, *arguments, command=FMEA, **variables):
    """Yields the server's process, with its address as `url` and its log's path as `log`."""
    port = free_port()
    log = (folder / f"server-{port}.log").open("w")
    process = subprocess.Popen(
        [*command, "serve", "--port", str(port), *arguments],
        cwd=folder,
        env=environment(folder, **variables),
        stdout=subprocess.DEVNULL,
        stderr=log,
        start_new_session=True,
    )
    log.close()
    process.url, process.log = f"http://127.0.0.1:{port}", Path(log.name)
    try:
        deadline = time.monotonic() + 90
        while not is_healthy(process.url):
            assert process.poll() is None and time.monotonic() < deadline, (
                "The server did not start."
            )
            time.sleep(0.1)
        yield process
    finally:
        kill(process)


def is_healthy(url):
    try:
        return fetch(f"{url}/health/", timeout=5).status == 200
    except OSError:
        return False
