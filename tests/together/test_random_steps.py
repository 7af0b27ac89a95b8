"""Every writer, mixed at random with play, damage, backups, prunes, swaps, repairs and undos.

SBTOOL_TEST_SEEDS=200 runs that many seeds for each game, and SBTOOL_TEST_SEEDS=17-17 only that one.
"""

from random import Random

import pytest

from tests.support import WINE
from tests.together.events import events_of
from tests.together.machine import Machine
from tests.together.playthrough import SEEDS, Playthrough
from tests.together.scenes import SCENES
from tests.together.writers import WRITERS, Writer, writing_commands

# How often each comes between two writers, against the others.
EVENTS = {"play": 3, "damage": 2, "wait": 2, "undo_the_last_change": 3, "mishap": 2}
COMMANDS = {"save backup": 4, "save prune": 5, "save swap": 2, "save restore": 1, "repair": 2, "undo": 4}
ATTEMPTS = 8


def do_anything(playthrough, writers):
    (name,) = playthrough.random.choices([*EVENTS, *COMMANDS], [*EVENTS.values(), *COMMANDS.values()])
    if name == "mishap":
        playthrough.random.choice(events_of(playthrough.scene))(playthrough)
    elif name in EVENTS:
        getattr(playthrough, name)()
    else:
        fitting = [each for each in writers if each.command == name and not each.makes_new_files]
        playthrough.write(playthrough.random.choice(fitting), is_thorough=False)


@pytest.fixture
def start(game, tmp_path, own_home, monkeypatch):
    machine = Machine(SCENES[game], tmp_path, own_home, monkeypatch)
    return lambda seed: Playthrough(machine, Random(f"{game} {seed}"))


def test_every_command_that_writes_is_among_the_writers():
    assert writing_commands() - {writer.command for writer in WRITERS} == set(), "add it to writers.py"


@pytest.mark.parametrize("game", SCENES)
def test_every_writer_makes_a_change_and_keeps_its_promises(game, start):
    playthrough, writers = start(0), [writer for writer in WRITERS if writer.game == game]
    idle, plain_edit = writers, next(writer for writer in writers if writer.command == "set")

    with playthrough.telling_steps(f"{game}, seed 0:"):
        for attempt in range(ATTEMPTS):
            waiting, idle = playthrough.random.sample(idle, len(idle)), []
            for writer in waiting:
                if attempt:
                    # Damage, or the lack of a change to undo, has kept it from doing anything.
                    playthrough.mend_by_hand()
                    playthrough.write(Writer(game, "save backup --dir {parent}"), is_thorough=False)
                    playthrough.write(plain_edit, is_thorough=False)
                if not playthrough.write(writer, is_thorough=not WINE):
                    idle.append(writer)
                if writer.changes_saves and not (attempt or WINE) and playthrough.random.random() < 0.7:
                    do_anything(playthrough, writers)
        assert list(map(str, idle)) == []
        playthrough.finish()


@pytest.mark.parametrize("game", SCENES)
def test_every_mishap_loses_nothing(game, start):
    playthrough = start(0)

    with playthrough.telling_steps(f"{game}:"):
        for event in events_of(playthrough.scene):
            event(playthrough)
        playthrough.finish()


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("game", SCENES)
def test_any_order_of_steps(game, seed, start):
    playthrough, writers = start(seed), [writer for writer in WRITERS if writer.game == game]
    # A browser takes as long to start as ten other steps.
    quick = [each for each in writers if each.changes_saves and each.command not in (*COMMANDS, "browse")]

    with playthrough.telling_steps(f"{game}, seed {seed}:"):
        for _ in range(5 if WINE else 16):
            playthrough.write(playthrough.random.choice(quick), is_thorough=False)
            for _ in range(3):
                do_anything(playthrough, writers)
        playthrough.finish()
