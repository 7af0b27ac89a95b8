"""The four ways in which NBT is laid out in bytes, and how each spells text."""

from typing import NamedTuple

from sbtool.core.binary import mutf8
from sbtool.core.binary.mutf8 import RawString


class Dialect(NamedTuple):
    name: str
    #: Little-endian numbers and standard UTF-8, as opposed to big-endian and modified UTF-8.
    bedrock: bool = False
    named_root: bool = True
    varint: bool = False
    #: Libraries disagree on whether the elements of Int and Long arrays are varints too.
    varint_arrays: bool = False


JAVA = Dialect("java")
JAVA_NETWORK = Dialect("java-network", named_root=False)
BEDROCK = Dialect("bedrock", bedrock=True)
BEDROCK_VARINT = Dialect("bedrock-varint", bedrock=True, varint=True, varint_arrays=True)
BEDROCK_VARINT_FIXED_ARRAYS = BEDROCK_VARINT._replace(varint_arrays=False)

DIALECTS = {dialect.name: dialect for dialect in (JAVA, JAVA_NETWORK, BEDROCK, BEDROCK_VARINT)}


def usual_dialect(file_name: str) -> Dialect:
    """The dialect that the games expect of a file with this name."""
    return BEDROCK if file_name.lower().endswith(".mcstructure") else JAVA


def decode_text(raw: bytes, bedrock: bool) -> str:
    """Decode any bytes so that `encode_text` gives them back."""
    if not bedrock:
        return mutf8.decode(raw)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return RawString(raw.decode("utf-8", "replace"), raw)


def encode_text(text: str, bedrock: bool) -> bytes:
    if not bedrock:
        return mutf8.encode(text)
    # Bedrock strings hold any bytes, so a lone surrogate keeps the three that it has in Java.
    return text.raw if isinstance(text, RawString) else text.encode("utf-8", "surrogatepass")
