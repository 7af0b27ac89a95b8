"""The standard streams as each system hands them over, made to behave alike."""

from __future__ import annotations

import atexit
import errno
import io
import os
import re
import stat
import sys
from typing import IO, Any

_ANSI_MODE = 0x0001 | 0x0004  # ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING

if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32")

    def _console_mode(descriptor: int) -> int | None:
        mode = wintypes.DWORD()
        handle = wintypes.HANDLE(msvcrt.get_osfhandle(descriptor))
        return mode.value if _kernel.GetConsoleMode(handle, ctypes.byref(mode)) else None

    def _set_console_mode(descriptor: int, mode: int) -> None:
        _kernel.SetConsoleMode(wintypes.HANDLE(msvcrt.get_osfhandle(descriptor)), mode)

else:

    def _console_mode(descriptor: int) -> int | None:
        return _ANSI_MODE

    def _set_console_mode(descriptor: int, mode: int) -> None:
        """Have a Windows console obey ANSI codes. Other systems need not be told."""


def is_terminal(stream: IO[Any]) -> bool:
    """Whether a stream is a terminal. `isatty` alone would take Windows' NUL for one."""
    return stream.isatty() and _mode_of(stream) is not None


def takes_ansi(stream: IO[Any]) -> bool:
    """Whether this is a terminal that obeys codes for colour, where an old console would show them."""
    is_dumb = os.environ.get("TERM", "").lower() in ("dumb", "unknown")
    return stream.isatty() and not is_dumb and (_mode_of(stream) or 0) & _ANSI_MODE == _ANSI_MODE


def prepare_streams() -> None:
    """Set up the standard streams, once, when the process starts."""
    # A scheduler, or pythonw, may start one without some of its streams.
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
    # Libraries take these at their word, and no screen has no columns.
    for name in ("COLUMNS", "LINES"):
        if name in os.environ and not re.fullmatch("[1-9][0-9]{0,4}", os.environ[name]):
            del os.environ[name]
    sys.stdout = _prepared(sys.stdout)
    sys.stderr = _prepared(sys.stderr)


def _prepared(stream: Any) -> Any:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if is_terminal(stream):
        _turn_on_ansi(stream)
        return stream
    stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    return with_broken_pipes(stream) if sys.platform == "win32" and not _is_file(stream) else stream


def _turn_on_ansi(stream: IO[str]) -> None:
    if not takes_ansi(stream):
        descriptor, mode = stream.fileno(), _mode_of(stream) or 0
        _set_console_mode(descriptor, mode | _ANSI_MODE)
        # The console is the shell's, which goes on using it.
        atexit.register(_set_console_mode, descriptor, mode)


def _mode_of(stream: IO[Any]) -> int | None:
    try:
        return _console_mode(stream.fileno())
    except io.UnsupportedOperation:
        return _ANSI_MODE


def _is_file(stream: IO[str]) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def with_broken_pipes(stream: io.TextIOWrapper) -> io.TextIOWrapper:
    """The same stream, raising BrokenPipeError where Windows says "Invalid argument"."""
    buffer = io.BufferedWriter(_Pipe(stream))
    return io.TextIOWrapper(buffer, stream.encoding, stream.errors, line_buffering=stream.line_buffering)


class _Pipe(io.RawIOBase):
    def __init__(self, stream: io.TextIOWrapper) -> None:
        # Dropping the stream would close what is under it.
        self._stream = stream
        self._raw: Any = getattr(stream.buffer, "raw", stream.buffer)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._stream.fileno()

    def write(self, data: Any) -> int:
        try:
            return int(self._raw.write(data))
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise
