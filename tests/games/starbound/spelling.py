"""The two ways from binary JSON to the text of a dump, each with all else that its caller can tell."""

from sbtool.core.json.write import dumps
from sbtool.core.values import dig
from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.sbon_text import SbonTranscoder

_WANTED = ("a", "uuid")


def as_general(data, indent=False):
    reader = SbonReader(data, "x")
    value = reader.value()
    return _result(reader, value, value, indent)


def as_spelt(data, indent=False):
    reader, speller = SbonReader(data, "x"), SbonTranscoder(1 << 16, _WANTED, b"\n" if indent else b"")
    return _result(reader, speller.read(reader), speller.outlines[0], indent)


def _result(reader, value, outline, indent):
    return (
        dumps(value, indent),
        [dumps(dig(outline, key)) for key in _WANTED],
        reader.offset,
        reader.irregular,
    )
