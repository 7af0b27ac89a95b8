"""A region from the plain JSON of its chunks, with the types of the original."""

from collections.abc import Iterator

from sbtool.core.errors import EncodeError
from sbtool.core.files.source import Source
from sbtool.core.json.fields import at, expect, expect_int, expect_object
from sbtool.core.json.stream import iter_members
from sbtool.core.values import Value
from sbtool.documents.editing.retyping import Retyper
from sbtool.games.minecraft.documents.incomplete import require_same_level
from sbtool.games.minecraft.documents.trees import chunk_change
from sbtool.games.minecraft.documents.value_types import NbtTypes
from sbtool.games.minecraft.formats.region import Region, slot_of
from sbtool.games.minecraft.formats.region_write import Change, NoChunk
from sbtool.games.minecraft.formats.typed_region import refuse_incomplete
from sbtool.games.minecraft.rules.caveats import region_caveats
from sbtool.games.minecraft.rules.regions import header_damage


def changes_like(text: Source, original: Region, warnings: list[str]) -> Iterator[Change]:
    """The chunks in `text`, streamed; one that it leaves out is removed. Raises EncodeError."""
    if damage := header_damage(original):
        raise damage
    left = set(original.locations)
    members = {}
    for key, records in iter_members(text, streamed="chunks"):
        members[key] = records
        refuse_incomplete(key, records)
        for index, record in enumerate(records if isinstance(records, Iterator) else ()):
            with at(key, index):
                slot, value = _restore(
                    expect_object(record, ("x", "z", "value"), ["timestamp"]), original, warnings
                )
                if slot not in left:
                    raise EncodeError(f"{original.grid.label(slot)} comes twice")
                yield chunk_change(original, slot, value)
            left.remove(slot)
    if not isinstance(expect_object(members, ["chunks"])["chunks"], Iterator):
        raise EncodeError("expected a list").inside("chunks")
    for slot in sorted(left):
        # A chunk that cannot be read was not in the dump either, and must not be dropped for that.
        original.read(slot)
        yield slot, NoChunk(original.timestamps[slot])
    if original.source.path:
        warnings += region_caveats(original.source.path, left)


def _restore(record: dict[str, Value], original: Region, warnings: list[str]) -> tuple[int, Value]:
    slot = slot_of(*(expect_int(record[axis], -(1 << 31), 1 << 31) for axis in "xz"))
    if slot not in original.locations:
        raise EncodeError("the original has no such chunk to take types from")
    old = original.read(slot).value
    retyper = Retyper(NbtTypes(), old)
    with at("value"):
        require_same_level(record["value"], old)
        value = retyper.coerce(expect(record["value"], dict), old)
    warnings += [f"{original.grid.label(slot)}: {warning}" for warning in retyper.warnings]
    return slot, value
