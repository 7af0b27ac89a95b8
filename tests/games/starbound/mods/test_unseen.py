"""`mods clean` does not strip what belongs to mods that it merely cannot see."""

import json
import shutil
import sys

import pytest

from sbtool import starbound
from tests.core.files.test_interruption import files_in
from tests.games.starbound.logs.samples import INSTALLED, write_log
from tests.games.starbound.mods.test_sets import listed
from tests.samples.assets import write_asset_pak, write_mod_folder
from tests.samples.modded import PLANET, write_install
from tests.support import needs_links, sbtool, sbtool_json

WORKSHOP = "steamapps/workshop/content/211820"


def changes(game, *options):
    return len(sbtool_json("mods", "clean", game / "storage", "--dry-run", "--json", *options))


def refusal(game, *options):
    before = files_in(game / "storage")
    result = sbtool("mods", "clean", game / "storage", *options, exit_code=4)
    assert files_in(game / "storage") == before
    assert changes(game, "--assume-removed", *options) == 3
    return result.stderr


def write_json(path, value):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value))


def subscribe(game, workshop):
    """Move Glowworms into a Workshop."""
    (workshop / "777").mkdir(parents=True)
    return (game / "mods/glow.pak").rename(workshop / "777/contents.pak")


@pytest.fixture
def separate(tmp_path, own_home, monkeypatch):
    """OpenStarbound, apart from Steam, whose second library has Glowworms."""
    game = write_install(tmp_path / "games/OpenStarbound")
    write_asset_pak(game / "assets/opensb.pak", {}, name="opensb_base", priority=-9998)
    monkeypatch.setenv("ProgramFiles", str(own_home))
    steam = own_home / ("Library/Application Support/Steam" if sys.platform == "darwin" else "Steam")
    (steam / "config").mkdir(parents=True)
    (steam / "config/libraryfolders.vdf").write_text(f'"path" {json.dumps(str(tmp_path / "library"))}')
    subscribe(game, tmp_path / "library" / WORKSHOP)
    return game


def test_a_separate_openstarbound_has_steams_workshop(separate):
    assert ("Glowworms", "loaded") in listed(separate)
    assert changes(separate) == 0


@pytest.mark.parametrize(
    ("boot", "settings", "is_on"), [(False, None, False), (None, False, False), (False, True, True)]
)
def test_include_ugc_switches_the_workshop_off(separate, boot, settings, is_on):
    write_json(separate / "win/sbinit.config", {"includeUGC": boot})
    write_json(separate / "storage/starbound.config", {"includeUGC": settings})

    assert (("Glowworms", "loaded") in listed(separate)) == is_on


def test_a_separate_server_and_a_copy_of_the_plain_game_have_no_workshop(separate):
    write_json(separate / "storage/starbound_server.config", {})
    assert len(listed(separate)) == 3

    (separate / "storage/starbound_server.config").unlink()
    (separate / "assets/opensb.pak").unlink()
    assert len(listed(separate)) == 2


def test_the_log_leads_to_a_workshop_in_an_unusual_place(game, tmp_path):
    pak = subscribe(game, tmp_path / "unusual" / WORKSHOP)
    write_log(game / "storage/starbound.log", [*INSTALLED[::2], ("Glowworms", pak)])

    assert changes(game) == 0


def test_a_workshop_that_was_switched_off_since_the_last_run_is_out_of_sight(separate, tmp_path):
    pak = tmp_path / "library" / WORKSHOP / "777/contents.pak"
    write_log(separate / "storage/starbound.log", [("Glowworms", pak)], is_open=True)
    write_json(separate / "win/sbinit.config", {"includeUGC": False})

    assert "not among the paths that were read" in refusal(separate)


@needs_links
@pytest.mark.parametrize("link", ["mods", "mods/glow", "../../workshop", "../../workshop/content/211820/7"])
def test_a_link_to_a_disk_that_is_away_is_refused(game, tmp_path, link):
    shutil.rmtree(game / "mods")
    (game / link).parent.mkdir(parents=True, exist_ok=True)
    (game / link).symlink_to(tmp_path / "away", target_is_directory=True)

    assert "is a link to a place that is not there" in refusal(game)
    for command in ("mods", "list"), ("mods", "check"), ("check", game / PLANET, "--assets"):
        assert "out of sight" in sbtool(*command, game, exit_code=None).stderr


def test_a_configured_folder_that_is_away_is_refused(game, tmp_path):
    shutil.rmtree(game / "mods")
    write_json(game / "linux/sbinit.config", {"assetDirectories": ["../assets/", "../mods/"]})
    assert changes(game) == 3

    write_json(game / "linux/sbinit.config", {"assetDirectories": ["../assets/", str(tmp_path / "away")]})
    assert "sbinit.config names" in refusal(game)


@pytest.mark.parametrize("path", ["/away/mods/glow.pak", f"Q:\\Steam\\{WORKSHOP}\\777\\contents.pak"])
def test_a_logged_mod_whose_folder_is_away_is_refused(game, path):
    write_log(game / "storage/starbound.log", [*INSTALLED[::2], ("Glowworms", path)])
    assert changes(game) == 0

    (game / "mods/glow.pak").unlink()
    assert "last loaded Glowworms" in refusal(game)


def test_an_emptied_folder_of_mods_is_refused(game):
    write_log(game / "storage/starbound_server.log", INSTALLED)
    shutil.rmtree(game / "mods")
    (game / "mods").mkdir()

    assert "now empty" in refusal(game)
    assert len(starbound.mods_clean(game / "storage", assume_removed=True).rows) == 3


def test_naming_too_few_mods_is_refused_for_a_copied_storage_too(game, tmp_path):
    write_log(game / "storage/starbound.log", INSTALLED)
    base = shutil.copy(game / "assets/packed.pak", tmp_path)
    assert "Glowworms, Tweaks" in refusal(game, "--assets", base)

    shutil.copytree(game / "storage", tmp_path / "copy/storage")
    assert "Glowworms, Tweaks" in refusal(tmp_path / "copy", "--assets", base)
    assert changes(tmp_path / "copy", "--assets", game) == 0


def test_a_mod_that_lies_too_deep_is_out_of_sight(game):
    (game / "mods/glow.pak").unlink()
    write_mod_folder(game / "mods/download/inner", {}, name="Inner")

    assert "lies too deep" in refusal(game)


def test_a_mod_that_was_taken_out_is_cleaned_up_after(game):
    pak = subscribe(game, game.parents[2] / WORKSHOP)
    write_log(game / "storage/starbound.log", [*INSTALLED[::2], ("Glowworms", pak), (None, "../mods/old")])
    assert changes(game, "--without", "Glowworms") == 3

    shutil.rmtree(pak.parent)
    assert "since the game last ran: Glowworms, old" in sbtool("mods", "clean", game / "storage").stderr
    assert changes(game) == 0
