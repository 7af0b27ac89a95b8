"""What a second core gains over a folder of worlds."""

from benchmarks import inputs
from benchmarks.harness import race, sbtool


def run(folder):
    world = inputs.usual_world(folder)
    worlds = inputs.copies(world, folder / "universe", 200)
    for command in (("find", "torch"), ("check",)):
        sides = {
            f"--jobs {jobs}": sbtool(*command, worlds, "--json", "--jobs", jobs, answer=bytes)
            for jobs in (2, 1)
        }
        race(f"{command[0]} over 200 copies of {world.name}", sides, rounds=3)
