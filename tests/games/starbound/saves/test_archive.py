import json
import zipfile

import pytest

from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from tests.samples.starbound import HERO_UUID, player_content
from tests.saves.support import HERO, HERO_SHIP, NOVA, Saves, tree, write
from tests.support import CORPUS, needs_corpus

CONTEXT = f"universe/{HERO_UUID}.clientcontext"


@pytest.fixture
def export(saves, tmp_path):
    saves.run("export", "Hero", "-o", tmp_path / "hero.zip")
    return tmp_path / "hero.zip"


@pytest.fixture
def other(tmp_path):
    """A game that has been started once, on another machine."""
    return Saves(write(tmp_path / "other/storage", {"starbound.config": b"{}"}), tmp_path / "other/store")


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rezip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def test_a_character_arrives_byte_for_byte_and_the_settings_stay_home(saves, export, other):
    assert sorted(members_of(export)) == [HERO, HERO_SHIP, "sbtool-export.json", CONTEXT]
    assert not saves.store.exists()

    assert other.json("import", export)["uuid"] == HERO_UUID

    assert all(other.tree()[path] == saves.tree()[path] for path in (HERO, HERO_SHIP, CONTEXT))
    assert json.loads(other.tree()["player/metadata"]) == {"order": [HERO_UUID]}


def test_an_export_goes_through_a_pipe(saves, other):
    other.run("import", "-", stdin=saves.run("export", "Hero", "-o", "-").stdout_bytes)

    assert other.tree()[HERO] == saves.tree()[HERO]


def test_an_export_replaces_no_file_unasked(saves, export):
    saves.run("export", "Nova", "-o", export, exit_code=4)
    saves.run("export", "Nova", "-o", export, "--force")

    assert NOVA in members_of(export)


def test_an_existing_character_is_replaced_only_when_asked_and_can_be_brought_back(saves, export):
    before = saves.tree()
    later = write(saves.folder, {HERO_SHIP: b"later"}) and saves.tree()

    assert "--force" in saves.run("import", export, exit_code=4).stderr
    assert saves.tree() == later
    undo = saves.json("import", export, "--force")["undo"]
    assert saves.tree() == before
    saves.run("restore", undo)
    assert saves.tree() == later


@pytest.mark.parametrize(
    "leave", [lambda path: path.rename(path.with_name("Hero.player")), lambda path: path.unlink()]
)
def test_a_renamed_player_or_a_lone_ship_counts_as_existing(saves, export, leave):
    leave(saves / HERO)

    saves.run("import", export, exit_code=4)


def test_name_imports_a_copy(saves, export):
    added = saves.json("import", export, "--name", "Again")

    assert added["uuid"] != HERO_UUID
    assert added["replaced"] == ["player/metadata"]


def test_a_zip_made_by_hand_gives_its_character_and_nothing_else(saves, other, tmp_path):
    files = {"My\\Hero.PLAYER": saves.tree()[HERO], "My\\hero.shipworld": saves.tree()[HERO_SHIP]}
    rezip(tmp_path / "hand.zip", files | {"starbound.config": b"theirs", f"{tmp_path}/escaped": b""})

    assert "left out" in other.run("import", tmp_path / "hand.zip").stderr

    assert sorted(other.tree()) == ["player", HERO, HERO_SHIP, "player/metadata", "starbound.config"]
    assert other.tree()["starbound.config"] == b"{}"
    assert not (tmp_path / "escaped").exists()


def by_hand(members):
    return {name: content for name, content in members.items() if not name.endswith(".json")}


BAD_ZIPS = {
    "leads outside": lambda members: members | {"../../escaped": b""},
    "leads outside its": lambda members: members | {"player\\..\\..\\escaped": b""},
    "holds no .player": lambda members: {"readme": b""},
    "holds 2 .player": lambda members: members | {NOVA: members[HERO]},
    "not as it was exported": lambda members: members | {HERO_SHIP: members[HERO_SHIP] + b"x"},
    "is not as it was": lambda members: {name: members[name] for name in members.keys() - {HERO_SHIP}},
    "upgrade sbtool": lambda members: (
        members | {"sbtool-export.json": b'{"format":"sbtool-export","version":2}'}
    ),
    "is damaged": lambda members: members | {"sbtool-export.json": b"[" * 100_000},
    "not a Starbound ship": lambda members: by_hand(members) | {HERO_SHIP: members[HERO]},
    "not a Starbound character": lambda members: by_hand(members) | {HERO: members[CONTEXT]},
    "inflates to more": lambda members: members | {HERO_SHIP: bytes(2 << 20)},
    "not 32 hex digits": lambda members: {
        HERO: sbvj.encode(Record("PlayerEntity", 31, player_content(uuid="../../x")))
    },
}


@pytest.mark.parametrize("message", BAD_ZIPS)
def test_a_bad_zip_is_refused_before_anything_is_written(export, other, tmp_path, monkeypatch, message):
    monkeypatch.setenv("SBTOOL_MAX_INFLATE_MB", "1")
    rezip(export, BAD_ZIPS[message](members_of(export)))
    before = tree(tmp_path)

    assert message in other.run("import", export, "--force", exit_code=3).stderr
    assert tree(tmp_path) == before


def test_a_cut_or_altered_zip_is_refused_or_gives_the_same_character(saves, export, other):
    whole = export.read_bytes()
    for offset in range(0, len(whole), 41):
        other.run("import", "-", "--dry-run", stdin=whole[:offset], exit_code=3)
        altered = whole[:offset] + bytes([whole[offset] ^ 0xFF]) + whole[offset + 1 :]
        result = other.run("import", "-", "--dry-run", "--json", stdin=altered, exit_code=None)
        assert result.exit_code == 3 or json.loads(result.stdout)["uuid"] == HERO_UUID


def character_of_version(version, uuid):
    return sbvj.encode(Record("PlayerEntity", version, player_content(f"Of{version}", uuid)))


@pytest.mark.parametrize(
    ("present", "imported", "warning"),
    [
        (None, 12, "Of12 is from a beta"),
        (30, 12, "Of12 is from a beta"),
        (5, 30, "the beta that this folder is of cannot load it"),
        (5, 12, None),
        (30, 24, None),
    ],
)
def test_a_character_from_the_other_side_of_the_release_gets_a_warning(
    other, tmp_path, present, imported, warning
):
    if present:
        write(other.folder, {f"player/{'1' * 32}.player": character_of_version(present, "1" * 32)})
    rezip(tmp_path / "a.zip", {HERO: character_of_version(imported, HERO_UUID)})

    warnings = [text for text in other.json("import", tmp_path / "a.zip")["warnings"] if "beta" in text]

    assert [warning in text for text in warnings] == ([True] if warning else [])


@needs_corpus
def test_a_real_beta_character_is_told_what_becomes_of_it_and_its_ship(saves, tmp_path):
    names = {"a.player": "sbpfv11.player", "a.shipworld": "sbbf02.shipworld"}
    rezip(
        tmp_path / "a.zip", {name: (CORPUS / "starbound" / real).read_bytes() for name, real in names.items()}
    )

    player, ship = saves.json("import", tmp_path / "a.zip")["warnings"]

    assert player.endswith("will not list it") and ship.endswith("will delete it")
