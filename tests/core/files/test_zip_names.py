import io
import struct
import zipfile
import zlib

import pytest

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.files.zip_file import open_archive

SHIP = "Корабль"


def unicode_path(name, stored):
    return struct.pack("<HHBI", 0x7075, 5 + len(name.encode()), 1, zlib.crc32(stored)) + name.encode()


def zipped(stored, extra=b""):
    """An archive whose one name has these bytes, and no flag for UTF-8."""
    file, member = io.BytesIO(), zipfile.ZipInfo("?" * len(stored))
    member.extra = extra
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(member, b"content")
    return bytearray(file.getvalue().replace(b"?" * len(stored), stored))


@pytest.mark.parametrize(
    ("stored", "extra", "name"),
    [
        (SHIP.encode(), b"", SHIP),
        (SHIP.encode("cp866"), b"UT\1\0\0" + unicode_path(SHIP, SHIP.encode("cp866")), SHIP),
        (b"renamed", unicode_path(SHIP, b"earlier"), "renamed"),
        ("Café noir".encode("cp437"), b"", "Café noir"),
    ],
)
def test_a_name_is_the_unicode_field_or_utf8_or_cp437(stored, extra, name):
    top = open_archive(Source.from_bytes(bytes(zipped(stored, extra)), "a.zip"))

    assert list(top.files) == [name]
    assert top.open(name).read_all() == b"content"


@pytest.mark.parametrize(
    ("offset", "byte", "word"), [(10, 9, "Deflate64"), (10, 12, "bzip2"), (8, 1, "encrypted")]
)
def test_what_cannot_be_unpacked_is_not_called_damaged(offset, byte, word):
    data = zipped(b"member")
    data[data.index(b"PK\1\2") + offset] = byte

    with pytest.raises(FormatError, match=f"{word}.* is not supported"):
        open_archive(Source.from_bytes(bytes(data), "a.zip")).open("member")
