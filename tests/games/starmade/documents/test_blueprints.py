"""Blueprints and sector exports, as folders and as archives."""

import shutil
import zlib

import pytest

from sbtool.documents.detect import open_document
from tests.games.starmade.stored import inspect
from tests.samples.starmade import (
    HULL,
    SCOUT,
    TURRET,
    entity_files,
    region_of,
    scout_files,
    word,
    write_files,
    zipped,
)
from tests.support import needs_links, sbtool, sbtool_json

pytestmark = pytest.mark.usefixtures("samples")
REGION = "Scout/DATA/Scout.0.0.0.smd3"


def findings_of(path):
    with open_document(path) as document:
        return list(document.check())


def test_inspect_gives_the_facts_of_each_entity():
    facts = inspect("Scout", "--config", "StarMade")

    assert (facts["blocks"], facts["manifest_blocks"], facts["manifest"]) == (120, 120, "agrees")
    assert (facts["game_version"], facts["dimensions"], facts["blocks_total"]) == (
        "0.203.175",
        [13, 3, 11],
        123,
    )
    assert facts["materials"][0] == {"id": HULL, "name": "Grey Plate", "count": 88}
    assert [(c["name"], c["links"]) for c in facts["controllers"]] == [("Core", 1), ("Gun Computer", 6)]
    (dock,) = facts["docks"]
    assert dock.keys() == facts.keys()
    assert (dock["name"], dock["blocks"], dock["attached_by"]) == ("ATTACHED_0", 3, "rail")


def test_inspect_for_people_has_materials_controllers_and_docks():
    text = sbtool("starmade", "inspect", "Scout", "--config", "StarMade").stdout
    lines = [" ".join(line.split()) for line in text.splitlines()]

    assert "dimensions 13 x 3 x 11" in lines
    assert "598 Grey Plate 88" in lines
    assert "16,16,17 6 Gun Computer 6 6 x Gun Barrel" in lines
    assert "└─ ATTACHED_0 3 blocks, 1 x 2 x 2, on a rail, core at 16,19,14" in lines
    assert "with docks 13 x 5 x 11" in lines


def test_long_lists_are_cut_unless_all_is_asked_for(samples):
    write_files(samples, entity_files("Mix", {(x, 0, 0): word(100 + x) for x in range(20)}))

    assert "and 5 more" in sbtool("starmade", "inspect", "Mix").stdout
    assert "119" in sbtool("starmade", "inspect", "Mix", "--full").stdout


@pytest.mark.parametrize(
    "rename",
    [
        str,
        str.lower,
        lambda name: name.removeprefix("Scout/"),
        lambda name: f"downloads/ships/{name}",
        lambda name: f"../{name}",
        lambda name: name.replace("/", "\\"),
    ],
    ids=["exported", "lower case", "no top folder", "deeper", "dots", "backslashes"],
)
def test_any_archive_of_a_blueprint_reads_like_its_folder(samples, rename):
    strays = [
        "Scout/note.txt",
        "Scout/DATA/desktop.ini",
        "Scout/DATA/._Scout.0.0.0.smd3",
        "Scout/ATTACHED_7/x",
    ]
    files = scout_files() | dict.fromkeys(strays, b"stray")
    before = set(samples.parent.rglob("*"))

    facts = inspect("-", stdin=zipped({rename(name): data for name, data in files.items()}))

    assert (facts["blocks"], facts["blocks_total"], facts["docks_total"]) == (120, 123, 1)
    assert set(samples.parent.rglob("*")) == before


def test_docks_nest_and_sort_as_numbers(samples):
    for path in [
        "Scout/ATTACHED_10",
        "Scout/ATTACHED_2",
        *("Scout" + "/ATTACHED_0" * n for n in range(2, 9)),
    ]:
        write_files(samples, entity_files(path, TURRET))

    facts = inspect("Scout")

    assert [dock["name"] for dock in facts["docks"]] == ["ATTACHED_0", "ATTACHED_2", "ATTACHED_10"]
    assert (facts["docks_total"], facts["docks"][0]["docks_total"]) == (10, 7)


@needs_links
def test_a_link_back_to_the_blueprint_is_no_dock(samples):
    (samples / "Scout/ATTACHED_0/ATTACHED_0").symlink_to(samples / "Scout")

    assert inspect("Scout")["docks_total"] == 1


@pytest.mark.parametrize(("position", "verdict"), [((40, 16, 16), "stale"), ((11, 17, 12), "differs")])
def test_an_extra_block_is_a_note_and_is_stale_outside_the_box(samples, position, verdict):
    write_files(samples, {REGION: region_of(SCOUT | {position: word(HULL)})})

    facts = inspect("Scout")

    assert (facts["blocks"], facts["manifest"], facts["dimensions"]) == (121, verdict, [13, 3, 11])
    assert facts["manifest_differences"] == [{"id": HULL, "name": None, "manifest": 88, "found": 89}]
    assert [finding.severity for finding in findings_of("Scout")] == ["note"]


@pytest.mark.parametrize("squeeze", [bytes, zlib.compress])
def test_blocks_of_mods_are_named_by_the_blueprint(samples, squeeze):
    write_files(samples, {"Scout/modmappings.smbmm": squeeze(b"Decor~Fancy Plate~598\r\n")})

    facts = inspect("Scout", "--config", "StarMade")

    assert (facts["mods"], facts["materials"][0]["name"]) == (["Decor"], "Fancy Plate (Decor)")


def test_dump_holds_every_part_of_every_entity():
    dump = sbtool_json("dump", "Scout.sment")

    assert dump == sbtool_json("starmade", "dump", "Scout")
    assert dump["header"].items() < sbtool_json("dump", "Scout/header.smbph").items()
    assert sorted(dump["docks"][0]["regions"][0]["segments"][0]["blocks"]["id"]) == [1, 16, 663]


def test_a_damaged_member_is_named_and_the_rest_is_shown(samples):
    files = scout_files()
    files["Scout/ATTACHED_0/header.smbph"] = files["Scout/ATTACHED_0/header.smbph"][:16]
    write_files(samples, {"bad.sment": zipped(files)})

    result = sbtool("starmade", "inspect", "bad.sment", exit_code=3)

    assert "bad.sment: Scout/ATTACHED_0/header.smbph: offset 0xf: entity_type needs 4 bytes" in result.stderr
    assert "123 blocks in all" in result.stdout


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped(scout_files())[:900], "offset 0x384: the zip archive is cut short"),
        (b"<html>Not found</html>", "not a zip archive"),
        (zipped({"readme.txt": b""}), "no StarMade blueprint or sector in it"),
        (zipped(entity_files("A", TURRET) | entity_files("B", TURRET)), "holds 2 blueprints"),
        (
            zipped(scout_files())[:55] + b"\xff" + zipped(scout_files())[56:],
            "header.smbph: offset 0x0: the member",
        ),
    ],
    ids=["cut", "web page", "empty", "two", "bit rot"],
)
def test_a_bad_archive_is_explained(samples, data, message):
    write_files(samples, {"bad.sment": data})

    assert message in sbtool("starmade", "inspect", "bad.sment", exit_code=3).stderr


def test_a_member_is_held_to_the_inflate_limit(monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_INFLATE_MB", "1")
    archive = zipped(scout_files() | {REGION: bytes(2 << 20)})

    result = sbtool("info", "-", stdin=archive, exit_code=3)

    assert f"{REGION}: offset 0x0: inflates to more than 1 MB" in result.stderr


def test_check_goes_on_past_each_bad_file(samples):
    assert findings_of("Scout") == findings_of("Scout.sment") == findings_of("home.smsec") == []
    (samples / "Scout/logic.smbpl").unlink()
    shutil.rmtree(samples / "Scout/ATTACHED_0/DATA")
    write_files(samples, {REGION: b"short", "Scout/ATTACHED_0/meta.smbpm": b"\0\0\0\5\x63"})

    findings = findings_of("Scout")

    assert [finding.place.replace("\\", "/") for finding in findings] == [
        "logic.smbpl",
        "DATA/Scout.0.0.0.smd3: offset 0x0",
        "ATTACHED_0/meta.smbpm: offset 0x4",
        "ATTACHED_0/DATA",
    ]
    assert all(finding.severity == "fault" and finding.advice for finding in findings)


def test_check_compares_dock_folders_with_the_meta_file(samples):
    (samples / "Scout/ATTACHED_0").rename(samples / "Scout/ATTACHED_1")

    note, fault = findings_of("Scout")

    assert (note.severity, fault.severity) == ("note", "fault")
    assert "ATTACHED_1" in note.problem
    assert "ATTACHED_0, whose folder is missing" in fault.problem


def test_a_sector_export_lists_its_entities(samples):
    shutil.unpack_archive("home.smsec", samples, "zip")

    facts = inspect("home.smsec")

    assert facts == inspect("sector")
    assert (facts["kind"], facts["position"], facts["entities"]) == ("sector", [2, 2, 2], 1)
    assert facts["contents"] == [
        {"uid": "ENTITY_SHIP_Scout", "entity_type": "ship", "name": "Scout", "blocks": 120}
    ]
    assert sbtool_json("dump", "home.smsec")["entities"][0]["tags"]["root"]["name"] == "sc"


def test_check_finds_a_damaged_entity_in_a_sector(samples):
    write_files(samples, {"bad.smsec": zipped({"s/sector.cfg": b"", "s/ENTITIES/a.ent": b"\0\0\xf3"})})

    assert [finding.place for finding in findings_of("bad.smsec")] == ["s/ENTITIES/a.ent: offset 0x3"]
