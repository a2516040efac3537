import pytest

from benchmarks.postgres import find_initdb, running_postgres
from tests.helpers import program


@pytest.fixture(scope="module")
def postgres():
    program(find_initdb() or "initdb", package="PostgreSQL")
    with running_postgres() as running:
        yield running
