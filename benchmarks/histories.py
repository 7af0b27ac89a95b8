"""Histories of play: each puts one state after another into a folder, and yields after each."""

import random
import shutil
import tarfile

from benchmarks.inputs import CORPUS, GARDEN
from sbtool.core.files.safe_write import Destination
from sbtool.games.starbound.documents.opening import open_world
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.writer import Shape, write_database
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE

_TILES = REGION_SIDE * REGION_SIDE
_ROWS = 50
#: Columns of regions in each world. The first is stored in pieces.
_WORLDS = (500, 120, 80, 80, 40, 40, 20, 20, 20, 20)


def real(name, live):
    """A file that did not change is left alone, as a game leaves it."""
    states = live.with_name("states")
    with tarfile.open(CORPUS / "history" / f"{name}.tar.xz") as archive:
        archive.extractall(states, filter="data")
    for state in sorted(states.iterdir()):
        wanted = {live / path.relative_to(state): path for path in state.rglob("*") if path.is_file()}
        for path in [path for path in live.rglob("*") if path.is_file() and path not in wanted]:
            path.unlink()
        for path, source in wanted.items():
            if not path.exists() or path.read_bytes() != source.read_bytes():
                path.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, path)
        yield


def generated(live, states=20):
    """A server's universe. Each evening, three places change in its largest world and in two others."""
    chance = random.Random(1)
    with open_world(GARDEN) as document:
        world = document.world
        shape, metadata = Shape.of(world.tree), world.inflate(world.metadata_pair())
        samples = [world.inflate(pair) for pair in world.region_pairs(keys.TILES)]

    def region():
        """With a hue of its own for each tile, so that no two are alike."""
        tiles = bytearray(chance.choice(samples))
        tiles[len(tiles) % _TILES + 2 :: len(tiles) // _TILES] = chance.randbytes(_TILES)
        return compress(bytes(tiles))

    def write(number):
        size = b"".join((count * REGION_SIDE).to_bytes(4) for count in (_WORLDS[number], _ROWS))
        pairs = [(keys.region_key(keys.TILES, place), value) for place, value in worlds[number].items()]
        path = live / "universe" / f"{number}_0_0_1.world"
        path.unlink(missing_ok=True)
        write_database(Destination(path), shape, [(keys.METADATA_KEY, compress(size + metadata[8:])), *pairs])

    for name in ("universe", "player"):
        (live / name).mkdir(parents=True)
    worlds = [{(x, y): region() for x in range(columns) for y in range(_ROWS)} for columns in _WORLDS]
    for number in range(len(worlds)):
        write(number)
    yield
    for _ in range(states - 1):
        for number in (0, *chance.sample(range(1, len(worlds)), 2)):
            for _ in range(3):
                x, y = chance.randrange(_WORLDS[number] - 4), chance.randrange(_ROWS - 3)
                worlds[number] |= {(x + dx, y + dy): region() for dx in range(4) for dy in range(3)}
            write(number)
        yield
