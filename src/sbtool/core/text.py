"""Text files as people have them: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""

import codecs
import re
from collections.abc import Iterator

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.mojibake import detect_mojibake

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROLS = re.compile("[\0-\x08]")
# These patterns are seldom needed, so `re` compiles them then.
_STRAY_BYTES = "[\udc80-\udcff]"
SURROGATE = "[\ud800-\udfff]"


def has_stray_bytes(argument: str) -> bool:
    """Whether a word of the command line had bytes that are not text in the system's encoding."""
    return re.search(_STRAY_BYTES, argument) is not None


def has_surrogates(text: str) -> bool:
    return not text.isascii() and re.search(SURROGATE, text) is not None


def without_surrogates(text: str) -> str:
    """Text as it looks after a JSON tool has replaced what is not Unicode."""
    return text if text.isascii() else re.sub(SURROGATE, "\ufffd", text)


def detect_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # The texts that sbtool reads start with ASCII, so without a mark its zero bytes tell UTF-16.
    if len(head) >= 2 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8"


def leading_text(source: Source) -> str:
    """The start of a file from its first character that is not blank, for telling what it is."""
    head = source.head(4096)
    return head.decode(detect_encoding(head), "replace").lstrip(" \t\r\n\ufeff")


def first_character(source: Source) -> str:
    """The first character that is not blank, or "" if the file does not start like text."""
    return leading_text(source)[:1].strip("\ufffd")


def may_be_json(source: Source) -> bool:
    """Whether a file starts as an object, a list or a comment does."""
    return first_character(source) in ("{", "[", "/")


def looks_binary(source: Source) -> bool:
    head = source.head(512)
    return _CONTROLS.search(head.decode(detect_encoding(head), "ignore")) is not None


def iter_text(source: Source) -> Iterator[str]:
    """Decode a file piece by piece. A legacy code page cannot be told from damage, so it is refused."""
    encoding = detect_encoding(source.head(4))
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    done = 0
    may_be_mojibake = encoding.startswith("utf-16")
    for chunk in source.chunks():
        done += len(chunk)
        try:
            text = decoder.decode(chunk, final=done == source.size)
        except UnicodeDecodeError as error:
            line += error.object[: error.start].count(b"\n")
            name = "-".join(encoding.upper().split("-")[:2])
            problem = f"line {line}: byte {error.object[error.start]:#04x} is not {name} text"
            offset = done - len(error.object) + error.start
            hint = "if this is text in a legacy code page, save it again as UTF-8"
            raise FormatError(source.name, offset, problem, hint) from None
        if may_be_mojibake and detect_mojibake(source.name, text):
            may_be_mojibake = False
        # Some editors add a mark to a file that has one.
        yield text.lstrip("\ufeff") if done == len(chunk) else text
        line += text.count("\n")


def read_text(source: Source) -> str:
    return "".join(iter_text(source))


def syntax_error(name: str, text: str, position: int, problem: str, hint: str | None = None) -> FormatError:
    """An error at a character of `text`, placed by line and column."""
    line_end = "\n" if "\n" in text else "\r"
    line = text.count(line_end, 0, position) + 1
    column = position - text.rfind(line_end, 0, position)
    return FormatError(name, None, f"line {line}, column {column}: {problem}", hint)
