"""The compiled readers and writers alone. With no command around them, the sanitizer sees far more inputs."""

from pathlib import Path

from fuzz.harness import Finding, Outcome
from fuzz.layers import cases, converted
from fuzz.targets.minecraft import EVERY_TAG, payload
from fuzz.targets.starbound import stored_pairs
from sbtool.core.errors import SbtoolError
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.formats.dialects import DIALECTS
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starmade.formats import parts
from tests.compiled.outcomes import write_sbon
from tests.games.starbound.spelling import as_general, as_spelt
from tests.samples.starbound import player_content, write_pairs


def survives(read, write=None):
    """An action: `read` gives a value or our own error, and `write` makes the same bytes of that value."""

    def action(file):
        data = file.read_bytes()
        try:
            value = read(data)
        except SbtoolError as error:
            return Outcome(error.exit_code, b"", str(error))
        if write and write(value) != data:
            raise Finding(f"{file.name} is written back with other bytes")
        return Outcome(0, b"", "")

    return action


def spelt_as_ever(data):
    for indent in (False, True):
        if as_spelt(data, indent) != as_general(data, indent):
            raise Finding("binary JSON is spelt otherwise than it is read")


def nbt_in(dialect):
    def write(parsed):
        # The one change on purpose: a wrong length in a Bedrock header is corrected.
        is_corrected = any("header claims" in warning for warning in parsed.warnings)
        return parsed.file.packing.pack(parsed.payload) if is_corrected else parsed.file.to_bytes()

    return survives(lambda data: parse_file(data, "file", dialect), write)


def make_cases():
    record = survives(lambda data: sbvj.read(Source.from_bytes(data, "file")), sbvj.encode)
    pairs = {bytes([key]): bytes(range(key * 20)) for key in range(12)}
    Path("level.nbt").write_bytes(payload(Path("level.dat").read_bytes()))
    Path("content.sbon").write_bytes(write_sbon(player_content()))
    found = [
        *cases("hero.player", [record]),
        *cases(next(Path("storage").rglob("*.clientcontext")), [record]),
        *cases("content.sbon", [survives(spelt_as_ever)]),
        *cases(write_pairs(Path("small.db"), pairs, "Small", 1, block_size=64), [survives(stored_pairs)]),
        *cases("ENTITY_SHIP_Scout.ent", [survives(lambda data: parts.TAGS.decode(data, "file"))]),
        *cases("level.nbt", [nbt_in(None)]),
    ]
    for name, dialect in DIALECTS.items():
        encode = f"nbt encode --syntax snbt --dialect {name} --compression none"
        Path(f"{name}.nbt").write_bytes(converted(encode, EVERY_TAG))
        found += cases(f"{name}.nbt", [nbt_in(dialect)])
    return found
