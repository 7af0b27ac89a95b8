"""Moving a file to another dialect or compression."""

from __future__ import annotations

from sbtool.core.binary import mutf8
from sbtool.core.binary.mutf8 import RawString
from sbtool.core.errors import EncodeError, UsageError
from sbtool.core.tagged.tags import children_of, compound_of, stored_key
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.formats import dialects
from sbtool.games.minecraft.formats.dialects import Dialect
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from sbtool.games.minecraft.formats.packing import Packing

_NEWEST_STORAGE_VERSION = 10


def in_dialect(file: NbtFile, dialect: Dialect, file_name: str) -> NbtFile:
    """The same values in `dialect`, compressed and headed as the games expect of `file_name`."""
    roots = file.roots
    if not roots and dialect != file.dialect:
        raise EncodeError("there is no root to convert")
    if dialect.bedrock != file.dialect.bedrock:
        roots = [NbtRoot(_transcoded(root.name), _transcoded(root.value)) for root in roots]
    file_name = file_name.lower()
    converted = file._replace(roots=roots, dialect=dialect, header_version=None)
    converted = _repacked(converted, _usual_method(dialect, file_name))
    return with_header(converted, dialect == dialects.BEDROCK and file_name.startswith("level.dat"))


def with_compression(file: NbtFile, method: str) -> NbtFile:
    return file if method == file.packing.method else _repacked(file, method)


def with_header(file: NbtFile, wanted: bool) -> NbtFile:
    """Add or remove the header of a Bedrock level.dat. A new one repeats the `StorageVersion` tag."""
    if not wanted:
        return file._replace(header_version=None)
    if file.dialect != dialects.BEDROCK:
        raise UsageError(f"only the bedrock dialect has a header, and this is {file.dialect.name}")
    if file.header_version is not None:
        return file
    version = dig(file.value, "StorageVersion")
    is_usable = isinstance(version, int) and 0 <= version < 256
    return file._replace(header_version=version if is_usable else _NEWEST_STORAGE_VERSION)


def _repacked(file: NbtFile, method: str) -> NbtFile:
    """The file in another compression. Whatever followed the compressed data stays at its end."""
    if method == "none":
        return file._replace(packing=Packing(), trailing=file.trailing + file.packing.trailing)
    return file._replace(packing=Packing(method, trailing=file.packing.trailing))


def _usual_method(dialect: Dialect, file_name: str) -> str:
    if dialect != dialects.JAVA or file_name.startswith(("servers.dat", "hotbar.nbt")):
        return "none"
    return "zlib" if file_name.endswith(".mcc") else "gzip"


def _transcoded(value: Value) -> Value:
    """Give up the stored bytes of every string, so that the writer spells its text anew."""
    if isinstance(value, RawString):
        return _text_of(value.raw)
    if not (isinstance(value, dict | list) and value):
        return value
    entries = []
    for step, child in children_of(value):
        try:
            entries.append((_transcoded(stored_key(step)), _transcoded(child)))
        except EncodeError as error:
            raise error.inside(step) from None
    return compound_of(entries) if isinstance(value, dict) else [child for _, child in entries]


def _text_of(raw: bytes) -> str:
    try:
        return mutf8.decode(mutf8.encode(raw.replace(b"\xc0\x80", b"\0").decode("utf-8", "surrogatepass")))
    except UnicodeDecodeError as error:
        problem = (
            f"byte {error.object[error.start]:#04x} in this string is not text, so it cannot be transcoded"
        )
        raise EncodeError(problem, "change the string first; the typed JSON shows its bytes") from None
