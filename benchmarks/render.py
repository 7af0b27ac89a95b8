"""Time `world render` against py-starbound decoding the same tiles: python benchmarks/render.py [WORLD]

sbtool is timed as a whole process, and py-starbound only while it decodes. They take turns, and
the round with the median ratio is shown, since a shared machine changes its pace.
The default world is the large planet of the corpus, or the example world without one.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import starbound
from PIL import Image

PROJECT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("SBTOOL_CORPUS") or PROJECT.parent / "shared" / "corpus")
WORLDS = (CORPUS / "starbound" / "v14-big-planet.world", PROJECT / "examples" / "garden.world")
RUNS = 5
# py-starbound gives ids as signed numbers.
EMPTY, NOT_GENERATED = -1, -2


def render(world: Path, output: Path, *options: str) -> tuple[float, float]:
    """The seconds of CPU and the peak megabytes of one run."""
    command = [
        sys.executable,
        "-m",
        "sbtool",
        "world",
        "render",
        world,
        "-o",
        output,
        "--force",
        "--no-assets",
    ]
    # An installed sbtool has its bytecode, so the first run may write it.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(output.parent)}
    process = subprocess.Popen([*command, *options], stderr=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, "sbtool failed"
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def decode(world: starbound.World, regions: list[tuple[int, int]]) -> float:
    start = time.process_time()
    for region in regions:
        world.get_tiles(*region)
    return time.process_time() - start


def require_same_tiles(world: starbound.World, regions: list[tuple[int, int]], picture: Image.Image) -> None:
    """The foreground must be drawn exactly where py-starbound finds one."""
    left, bottom, width, height = map(int, picture.text["Comment"].split()[1].split(","))
    expected = np.zeros((height, width), bool)
    for column, row in regions:
        ids = np.array([tile.foreground_material for tile in world.get_tiles(column, row)]).reshape(32, 32)
        ys, xs = np.nonzero(~np.isin(ids, (EMPTY, NOT_GENERATED)))
        xs, ys = (xs + column * 32 - left) % world.width, ys + row * 32 - bottom
        inside = (xs < width) & (ys >= 0) & (ys < height)
        expected[ys[inside], xs[inside]] = True
    assert expected.any() and (expected[::-1] == (np.asarray(picture)[..., 3] > 0)).all(), (
        "the answers differ"
    )


def main(path: Path) -> None:
    with path.open("rb") as file, tempfile.TemporaryDirectory() as folder:
        world = starbound.World(file)
        world.read_metadata()
        regions = list(world.get_all_regions_with_tiles())
        output = Path(folder, "map.png")
        whole = ("--rect", f"0,0,{world.width},{world.height}")
        cases = {"PNG": (), "PNG of the whole world": whole, "HTML": ("--format", "html")}
        runs = {name: [] for name in cases}
        peer = []
        for _ in range(RUNS):
            peer.append(decode(world, regions))
            for name, options in cases.items():
                runs[name].append(render(path, output, *options))
        render(path, output, "--layers", "foreground", "--scale", "1")
        require_same_tiles(world, regions, Image.open(output))
    print(f"{path.name}: py-starbound decodes its {len(regions)} regions in {sorted(peer)[RUNS // 2]:.2f} s")
    for name, results in runs.items():
        rounds = sorted(
            (seconds / theirs, seconds, megabytes)
            for (seconds, megabytes), theirs in zip(results, peer, strict=True)
        )
        ratio, seconds, megabytes = rounds[RUNS // 2]
        print(f"{name:<24}{seconds:6.2f} s  {ratio:5.2f} of that  {megabytes:4.0f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else next(filter(Path.exists, WORLDS)))
