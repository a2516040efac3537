"""A throwaway PostgreSQL on loopback, for benchmarks and tests."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

import psycopg


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port: int = listener.getsockname()[1]
    return port


def find_initdb() -> str | None:
    """Debian keeps the server's programs off the path."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return str(debian[-1]) if debian else shutil.which("initdb")


@dataclass(frozen=True)
class Postgres:
    folder: Path
    port: int
    user: str | None  # PostgreSQL refuses to run as root

    @property
    def pid(self) -> int:
        return int((self.folder / "data/postmaster.pid").read_text().split()[0])

    def run(self, program: str, *arguments: str) -> None:
        path = Path(find_initdb() or "initdb").with_name(program)
        command = [str(path), "-D", str(self.folder / "data"), *arguments]
        subprocess.run(
            command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL
        )

    def start(self) -> None:
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder}"
        self.run("pg_ctl", "-w", "-l", str(self.folder / "log"), "-o", options, "start")

    def stop(self) -> None:
        """As a crash would."""
        if (self.folder / "data/postmaster.pid").exists():
            self.run("pg_ctl", "-w", "-m", "immediate", "stop")

    def new_database(self) -> str:
        """Its URL."""
        server, name = f"postgresql://fmea@127.0.0.1:{self.port}", f"fmea_{uuid4().hex}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"


@contextmanager
def running_postgres() -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory() as folder:
        user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)
        postgres = Postgres(Path(folder), free_port(), user)
        postgres.run("initdb", "-U", "fmea", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "-N")
        postgres.start()
        try:
            yield postgres
        finally:
            postgres.stop()
