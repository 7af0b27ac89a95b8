"""Running work that may be killed halfway, without harm to the process of the tests.

Where there is `fork`, the work runs in a child and the kill is real. On Windows a new process for each of
a thousand steps would take an hour. So there the work runs in this process, and from the kill on each of
its attempts to change the disk fails, which leaves the files as a kill does. `test_real_kills.py` kills
real processes on every system.
"""

import contextlib
import gc
import itertools
import os
import signal
import sys

import pytest

from tests.support import WINE

KILLED, CRASHED = -9, 99
CAN_FORK = hasattr(os, "fork")
_CHANGES = {
    "os.rename",
    "os.remove",
    "os.rmdir",
    "os.mkdir",
    "os.symlink",
    "os.chmod",
    "os.utime",
    "os.truncate",
}


class _Killed(BaseException):
    pass


class _Child:
    """The state of the work that is running."""

    is_hooked = False
    is_dead = False
    watch = None


def steps_of_a_long_sweep():
    """Each step in turn. Under Wine a step takes ten times as long, so there the later ones are sampled."""
    return itertools.chain(range(6), itertools.count(6, 3 if WINE else 1))


def in_child(prepare, work):
    """The exit code that `work` gives, or KILLED. `prepare` gets a MonkeyPatch, which lasts that long."""
    if not CAN_FORK:
        return _in_this_process(prepare, work)
    child = os.fork()
    if child == 0:
        try:
            prepare(pytest.MonkeyPatch())
            os._exit(work())
        finally:
            os._exit(CRASHED)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def die():
    """For the work of `in_child`."""
    if CAN_FORK:
        os.kill(os.getpid(), signal.SIGKILL)
    _Child.is_dead = True
    raise _Killed


def stay_dead():
    """For a way to change the disk that raises no audit event."""
    if _Child.is_dead:
        raise _Killed


def watch_events(watch):
    """For the `prepare` of `in_child`: show `watch` each audit event of the work."""
    _Child.watch = watch
    # A hook can never be removed.
    if not _Child.is_hooked:
        _Child.is_hooked = True
        sys.addaudithook(_hook)


def opens_to_write(event, details):
    return event == "open" and bool(details[2] & (os.O_WRONLY | os.O_RDWR))


def _hook(event, details):
    if _Child.is_dead:
        if event in _CHANGES or opens_to_write(event, details):
            raise _Killed
    elif _Child.watch:
        _Child.watch(event, details)


def _in_this_process(prepare, work):
    watch_events(None)
    exit_code, report = CRASHED, sys.unraisablehook
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "dont_write_bytecode", True)
        patch.setattr(sys, "unraisablehook", lambda error: error.exc_type is _Killed or report(error))
        try:
            prepare(patch)
            with contextlib.suppress(_Killed):
                exit_code = work()
            if _Child.is_dead:
                # Whatever would tidy up after itself must do so now, while it cannot change a thing.
                gc.collect(1)
                return KILLED
            return exit_code
        finally:
            _Child.is_dead, _Child.watch = False, None
