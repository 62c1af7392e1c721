"""Under a limit on memory, a command runs in a child, whose end the parent reports."""

import json
import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces such limits")

PROGRAM = """
import os, resource, sys, time
from rulesdsl.cli import main

def command(arguments):
    {body}

resource.setrlimit(resource.RLIMIT_AS, (1 << 40, 1 << 40))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
main.app.main = lambda arguments, *others, **options: command(arguments)
main.main()
"""
# In short sleeps, since an interrupt that comes just before one is not seen until it ends.
WAITING = "print('started', flush=True); [time.sleep(0.01) for _ in range(6000)]"


def start(body, *arguments):
    call = [sys.executable, "-c", PROGRAM.format(body=body), *arguments]
    return subprocess.Popen(
        call,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_the_output_and_the_exit_code_pass_through():
    process = start("print('once'); return 1")
    assert (*process.communicate(timeout=30), process.returncode) == ("once\n", "", 1)


@pytest.mark.parametrize("end", ["os.abort()", "raise RuntimeError('no thread')"])
def test_a_sudden_end_is_told_as_a_lack_of_memory(end):
    process = start(end, "--report", "json")
    told = json.loads(process.communicate(timeout=30)[1])
    assert (process.returncode, told["exit"], told["problems"][0]["code"]) == (2, 2, "too-large")


@pytest.mark.parametrize(("sent", "code"), [("SIGINT", 130), ("SIGTERM", -15), ("SIGKILL", -9)])
def test_a_signal_to_the_command_ends_the_child(sent, code):
    process = start(WAITING)
    assert process.stdout.readline() == "started\n"
    os.kill(process.pid, getattr(signal, sent))
    process.communicate(timeout=30)  # the pipes stay open for as long as the child lives
    assert process.returncode == code
