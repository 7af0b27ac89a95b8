from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.detect import parse_file
from sbtool.games.minecraft.schematics.files import read_schematic, schematic_of


def read(path):
    with Source.open(path) as source:
        return read_schematic(source)


def stored_with(schematic, parts):
    """What the file holds after a change, read from its bytes."""
    data = schematic.with_parts(parts).to_bytes()
    return schematic_of(parse_file(data, schematic.file_name).file, schematic.file_name)


def blocks_in(schematic):
    """The text of each block that is not air, by its position."""
    found = {}
    for part in schematic.parts:
        texts = [None if block.is_empty else str(block) for block in part.palette]
        for y, layer in enumerate(part.indexes.tolist(), part.corner[1]):
            for z, row in enumerate(layer, part.corner[2]):
                found.update(((x, y, z), texts[n]) for x, n in enumerate(row, part.corner[0]) if texts[n])
    return found


def things_in(schematic, kind):
    return [thing[:3] for part in schematic.parts for thing in getattr(part, kind)]
