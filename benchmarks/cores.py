"""What a second core gains in one large world, and over a folder of worlds, with spawned workers."""

from benchmarks import inputs
from benchmarks.harness import Command, digest, race, sbtool, spawning_sbtool

# Each command with how many times the big planet is repeated for it, so that it takes some seconds.
IN_ONE_WORLD = (
    ("world dump", 10),
    ("world entities", 30),
    ("world tiles --count foreground_material", 30),
    ("world tiles --where liquid!=0", 30),
    ("check", 30),
    ("find torch", 100),
)


def by_jobs(*words):
    # The entities of a widened world may break rules, for which `check` exits with 1.
    options = {"answer": digest, "exit_codes": (0, 1)}
    sides = {
        "--jobs 2": spawning_sbtool(*words, "--jobs", 2, **options),
        "--jobs 1": sbtool(*words, "--jobs", 1, **options),
    }
    # What this takes more than one such run is lost to the machine, whose cores may share their parts.
    twice = Command("sh", "-c", '"$@" & "$@"; wait', "sh", *sides["--jobs 1"].words)
    return sides | {"two runs of --jobs 1 at once": twice}


def race_in_one_world(folder):
    planet = inputs.big_world(folder)
    for command, times in IN_ONE_WORLD:
        if not (world := folder / f"{times}.world").exists():
            inputs.widen(planet, world, times)
        race(f"{command}, in {times} times {planet.name}", by_jobs(*command.split(), world), rounds=3)


def run(folder):
    race_in_one_world(folder)
    world = inputs.usual_world(folder)
    worlds = inputs.copies(world, folder / "universe", 100)
    for command in (("find", "torch"), ("check",)):
        race(f"{command[0]} over 100 copies of {world.name}", by_jobs(*command, worlds, "--json"), rounds=2)
