"""Consoles, NUL, pipes and Ctrl-C. Where Wine differs from Windows, a stand-in follows Windows' manual."""

import errno
import io
import os
import subprocess
import sys

import pytest

from sbtool.output import streams, terminal
from tests.support import SBTOOL, windows_only

CLASSIC_MODE = 3


class Console(io.TextIOWrapper):
    def __init__(self, monkeypatch, knows_ansi):
        super().__init__(io.BytesIO())
        self.mode, self.knows_ansi, self.at_exit = CLASSIC_MODE, knows_ansi, []
        monkeypatch.setattr(terminal, "_console_mode", lambda descriptor: self.mode)
        monkeypatch.setattr(terminal, "_set_console_mode", self.set_mode)
        monkeypatch.setattr("atexit.register", lambda *call: self.at_exit.append(call))
        monkeypatch.setattr(sys, "stdout", self)
        monkeypatch.setattr(sys, "stderr", self)

    def set_mode(self, descriptor, mode):
        if self.knows_ansi:
            self.mode = mode

    def isatty(self):
        return True

    def fileno(self):
        return 1


def run_python(script, *arguments, **options):
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, **options)


def test_the_classic_console_is_told_to_obey_ansi_codes_until_the_end(monkeypatch):
    console = Console(monkeypatch, knows_ansi=True)

    terminal.prepare_streams()

    assert (console.mode, streams.wants_color()) == (7, True)
    for function, *arguments in console.at_exit:
        function(*arguments)
    assert console.mode == CLASSIC_MODE


def test_a_console_that_cannot_gets_no_colour(monkeypatch):
    Console(monkeypatch, knows_ansi=False)

    terminal.prepare_streams()

    assert (streams.is_terminal(), streams.wants_color()) == (True, False)


@pytest.mark.parametrize("output", ["-", os.devnull])
def test_binary_data_may_go_to_the_null_device(output):
    line = [*SBTOOL, "set", "hero.player", "identity.name", "Wren", "-o", output]

    done = subprocess.run(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    assert done.returncode == 0, done.stderr
    assert os.listdir() == ["hero.player"]


def test_the_null_device_is_no_one_to_edit_for(monkeypatch):
    monkeypatch.delenv("EDITOR", raising=False)
    monkeypatch.delenv("VISUAL", raising=False)

    done = subprocess.run(
        [*SBTOOL, "edit", "hero.player"], stdin=subprocess.DEVNULL, capture_output=True, timeout=60
    )

    assert b"there is no terminal" in done.stderr


def test_redirected_messages_are_utf8(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")

    assert (
        "Zoë旅.player: "
        in subprocess.run([*SBTOOL, "info", "Zoë旅.player"], capture_output=True).stderr.decode()
    )


@pytest.mark.parametrize(("number", "kind"), [(errno.EINVAL, BrokenPipeError), (errno.ENOSPC, OSError)])
def test_only_an_invalid_argument_means_a_closed_pipe(number, kind):
    class Failing(io.RawIOBase):
        def writable(self):
            return True

        def write(self, data):
            raise OSError(number, os.strerror(number))

    stream = terminal.with_broken_pipes(io.TextIOWrapper(io.BufferedWriter(Failing())))
    stream.write("text")

    with pytest.raises(OSError) as caught:
        stream.close()
    assert caught.type is kind


@windows_only
@pytest.mark.parametrize("line", ["--help", "dump hero.player", "set hero.player identity.name A -o -"])
def test_a_pipe_that_windows_has_closed_ends_silently(line):
    script = """if True:
        import errno, io, sys
        from sbtool.__main__ import main

        class Closed(io.FileIO):
            def write(self, data):
                if not self.isatty():  # NUL takes anything
                    raise OSError(errno.EINVAL, "Invalid argument")
                return len(data)

        sys.stdout = io.TextIOWrapper(io.BufferedWriter(Closed(1, "w", closefd=False)))
        main()
    """

    done = run_python(script, *line.split())

    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("module", ["click", "sbtool.output.terminal", "sbtool.commands.general.info"])
def test_ctrl_c_while_sbtool_is_loading_is_silent(module):
    script = f"""if True:
        import runpy, signal, sys
        signal.signal(signal.SIGINT, signal.default_int_handler)

        class Impatient:
            def find_spec(name, *_):
                if name == {module!r}:
                    signal.raise_signal(signal.SIGINT)

        sys.meta_path.insert(0, Impatient)
        runpy.run_module("sbtool", run_name="__main__")
    """

    done = run_python(script, "info", "hero.player")

    assert (done.returncode, done.stderr) == (130, b"")
