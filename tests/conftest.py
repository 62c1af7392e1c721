import os
import re
import shutil
import tempfile
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, settings

from rulesdsl.cli.main import execute

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis would also draw the constants of whichever of our modules are loaded, which depends on the earlier tests.
with suppress(ImportError):  # it is not a public module
    from hypothesis.internal.conjecture import providers

    providers.is_local_module_file = lambda path: False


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


@pytest.fixture
def page():
    """A page in Chromium. An error, a dialog or a request to another machine fails the test."""
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    faults = []
    elsewhere = re.compile(r"^(?!file:|data:|http://127\.0\.0\.1:)")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=["--no-sandbox"])
        # Without motion, what a test measures or clicks is already where it will stay.
        page = browser.new_page(viewport={"width": 1400, "height": 900}, reduced_motion="reduce")
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.route(elsewhere, lambda route: faults.append(route.request.url) or route.abort())
        playwright.expect.set_options(timeout=30_000)
        yield page
    assert faults == []
