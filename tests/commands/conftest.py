import json
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from examples import blank_records as blank
from tests import samples
from tests.commands.lines import SAVES, words
from tests.support import sbtool
from tests.work_folder import WorkFolder

_TEXTS = {
    "hero.json": "dump hero.player",
    "ship.json": "dump ship.shipworld",
    "pairs.json": "btree dump ship.shipworld",
    "typed.json": "nbt dump level.dat --format typed",
    "plain.json": "nbt dump level.dat --json",
    "level.snbt": "nbt dump level.dat --format snbt",
    "region.json": "nbt dump r.0.0.mca --format typed",
    "entity.json": "dump ENTITY_SHIP_Scout.ent",
    "hero.zip": f"save export Hero {SAVES}",
}


@pytest.fixture(scope="package")
def everyday_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everyday")
    samples.populate(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        shutil.copy(min(Path("storage/player").glob("*.shipworld")), "ship.shipworld")
        for part in [*Path("Scout").glob("*.*"), *Path("Scout/DATA").iterdir()]:
            shutil.copy(part, part.name)
        sbtool("set", "hero.player", "identity.name", "Zoë 旅人")
        sbtool("set", "level.dat", "Data.LevelName", "Zoë 旅人")
        # With a name of its own, a world's pictures do not take their title from the file.
        named = json.dumps(blank.filled(blank.CELESTIAL, {"name": "Erchius"}))
        sbtool(
            "set", "ship.shipworld", "metadata.content.worldTemplate.celestialParameters", named, "--create"
        )
        for backup in Path().glob("*.sbtool-bak"):
            backup.unlink()
        for name, line in _TEXTS.items():
            sbtool(*words(line), "-o", name)
    (folder / "patch.json").write_text(
        '[\n{"op": "add", "path": "/identity/name", "value": "Zoë"}\n]\n', "utf-8"
    )
    (folder / "identity.json").write_text('{\n"name": "Zoë"\n}\n', "utf-8")
    return WorkFolder(folder)


@pytest.fixture(autouse=True)
def among_everyday_files(everyday_files, tmp_path, monkeypatch):
    monkeypatch.setattr("sbtool.commands.general.edit.run_editor", lambda file: None)
    monkeypatch.setenv("EDITOR", "true")
    # An archive holds the time of its writing, and these tests compare the bytes of two runs.
    now = time.localtime()
    monkeypatch.setattr(
        "sbtool.games.minecraft.bedrock.storage.copies.time", SimpleNamespace(localtime=lambda: now)
    )
    with everyday_files.at(tmp_path / "work", monkeypatch):
        yield
