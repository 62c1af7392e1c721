"""Polars aborts a process in which it cannot allocate, so only another process can say that the memory ran out."""

import os
import signal
import sys

_SET_PARENT_DEATH_SIGNAL = 1


def go_on_in_a_child() -> int | None:
    """Gives None in the child. In the parent it waits, and gives the child's exit code, or minus its signal."""
    if sys.platform != "linux":
        return None
    import ctypes

    parent, awaited = os.getpid(), {signal.SIGCHLD, signal.SIGINT}
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # were it ignored, the child's end would pass unseen
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    if (child := os.fork()) == 0:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        # Whoever kills the command must not leave a child that goes on to publish.
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        return None
    while True:
        received = signal.sigwaitinfo(awaited)
        # An interrupt from the keyboard has no sender, and reaches the child by itself.
        if received.si_signo == signal.SIGINT and received.si_pid:
            os.kill(child, signal.SIGINT)
        ended, status = os.waitpid(child, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)
