"""What befalls the store, and what the game does during a backup or behind a player's back."""

import shutil
from pathlib import Path

import pytest

from sbtool.saves.backup import copying
from sbtool.saves.commit.steps import Steps
from sbtool.saves.store.location import default_store
from tests.together.model import differing
from tests.together.playthrough import DAMAGED
from tests.together.scenes import SCENES
from tests.together.writers import Writer

COPY = Path("copy-of-the-store")


def _write(playthrough, line, *more):
    game = next(name for name, scene in SCENES.items() if scene is playthrough.scene)
    return playthrough.write(Writer(game, line, *more), is_thorough=False)


def copy_the_store_during_a_restore(playthrough):
    commit = Steps.commit

    def copy_and_commit(steps):
        shutil.rmtree(COPY, ignore_errors=True)
        shutil.copytree(default_store(), COPY, ignore=shutil.ignore_patterns("lock"))
        commit(steps)

    playthrough.play()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Steps, "commit", copy_and_commit)
        _write(playthrough, "save restore latest --dir {parent}", "", "", "{parent}")
    playthrough.play()
    open_the_copy(playthrough)


def open_the_copy(playthrough):
    if COPY.exists():
        answer = playthrough._run(
            "save", playthrough.random.choice(["history", "verify"]), "--store", str(COPY)
        )
        assert answer.exit_code == 0, answer.stderr
        assert not differing(playthrough.model.files, playthrough.machine.saves())


def prune_a_half_synced_store(playthrough):
    files = sorted(default_store().glob("objects/*/*"))
    # Others depend on patches and their bases.
    late = playthrough.random.choice([path for path in files if ".from." in path.name] or files)
    playthrough.steps.append(f"{late.name} has not arrived")
    late.rename("late")
    before = set(default_store().glob("*/**/*"))
    answer = playthrough._change(["save", "prune", "--dir", playthrough.scene.parent, "--keep-last", "2"])
    assert answer.exit_code == 0 or (answer.exit_code, set(default_store().glob("*/**/*"))) == (
        DAMAGED,
        before,
    )
    Path("late").rename(late)
    assert playthrough._run("save", "verify").exit_code == 0


def damage_store_json(playthrough):
    playthrough.steps.append("store.json is damaged")
    (default_store() / "store.json").write_bytes(playthrough.random.choice([b"", b'{"format":"sbtool-stor']))


def back_up_while_the_game_saves(playthrough):
    name, part = next((name, part) for name, part in playthrough.scene.parts.items() if part.reset)
    read_chunks, saved = copying._chunks, []

    def meddle(file, *arguments):
        for chunk in read_chunks(file, *arguments):
            yield chunk
            if not saved and Path(file.name).samefile(part.path):
                # In place, as the game does. Windows would not let an open file be replaced.
                saved.append(path.write_bytes(later))

    path = Path(part.path)
    playthrough.play(name)
    earlier = path.read_bytes()
    playthrough.play(name)
    later = path.read_bytes()
    path.write_bytes(earlier)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(copying, "CHUNK_SIZE", 64)
        patch.setattr(copying, "_PAUSE_SECONDS", 0)
        patch.setattr(copying, "_chunks", meddle)
        answer = playthrough._run("save", "backup", "--dir", playthrough.scene.parent)
    assert (len(saved), answer["unstable"]) == (1, [])
    playthrough._note_snapshots(playthrough.model.files, [playthrough.model.profile])
    assert _write(playthrough, "save restore latest --dir {parent} --to out/{n}")


def reset_a_save(playthrough):
    """The game makes a file afresh. Backups and a prune later, the old one still comes back."""
    name, part = next((name, part) for name, part in playthrough.scene.parts.items() if part.reset)
    model, parent = playthrough.model, playthrough.scene.parent
    playthrough.play(name)
    _write(playthrough, "save backup --dir {parent}")
    good = model.latest(parent)
    playthrough.steps.append(f"the game resets {part.path}")
    part.reset(Path(part.path))
    model.write(playthrough.machine.saves())
    for told in (1, 0):
        assert playthrough._change(["save", "backup", "--dir", parent]).stderr.count("been reset") == told
    _write(playthrough, "save prune --dir {parent} --keep-last 1 --keep-undo 0")
    assert _write(playthrough, f"save restore {good.id} --dir {{parent}}", "", "", "{parent}")
    _write(playthrough, "save backup --dir {parent}")


OF_THE_STORE = [copy_the_store_during_a_restore, open_the_copy, prune_a_half_synced_store, damage_store_json]
OF_THE_GAME = [back_up_while_the_game_saves, reset_a_save]


def events_of(scene):
    return OF_THE_STORE + OF_THE_GAME * any(part.reset for part in scene.parts.values())
