import json

from tests.samples.starmade import scout_files, write_files, zipped
from tests.support import sbtool


def test_blueprints_are_listed_without_their_docks(tmp_path):
    files = scout_files()
    write_files(tmp_path / "game/blueprints", files | {"exported/Wren.sment": zipped(files)})
    (tmp_path / "game/StarMade.jar").touch()

    listed = sbtool("save", "list", "--dir", tmp_path / "game", "--store", tmp_path / "store", "--json")

    assert [(row["kind"], row["name"], row["size"]) for row in json.loads(listed.stdout)[1:]] == [
        ("blueprint", "Scout", sum(map(len, files.values()))),
        ("blueprint", "Wren", len(zipped(files))),
    ]
