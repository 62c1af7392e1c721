import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

from rulesdsl.cli.main import execute

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_cache():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        os.environ.pop("RULESDSL_TRACEBACK", None)
        yield


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, and gives its exit code, output and errors."""

    def run(*arguments):
        capsys.readouterr()
        code = execute(list(map(str, arguments)))
        return code, *capsys.readouterr()

    return run
