"""The order of more than 16 sources, which only the game's log tells."""

import pytest

from tests.games.starbound.logs.samples import INSTALLED, write_log
from tests.games.starbound.mods.test_sets import listed, problems
from tests.samples.assets import write_asset_pak
from tests.samples.modded import PLANET, add
from tests.support import sbtool, sbtool_json

NAMES = [f"m{number:02}" for number in range(14)]
SCRAMBLED = [INSTALLED[0], *((name, f"..\\mods\\{name}.pak") for name in reversed(NAMES)), *INSTALLED[1:]]
GUESSED = "no log of these mods"


@pytest.fixture
def crowded(game):
    """An install of 17 sources."""
    for name in NAMES:
        write_mod(game, name)
    return game


def write_mod(game, name, files=None, **metadata):
    write_asset_pak(game / f"mods/{name}.pak", files or {}, name=name, **metadata)


def set_price(price):
    return {"/items/flashlight.item.patch": [add("/price", price)]}


def shown(game):
    asset = sbtool_json("mods", "show", "/items/flashlight.item", game, "--json")
    return asset["value"]["price"], asset["known"]


def test_the_order_of_a_log_that_fits_is_taken(crowded):
    write_mod(crowded, "m01", set_price(1))
    write_mod(crowded, "m02", set_price(2))
    assert shown(crowded) == (2, False)
    assert [(one["kind"], one["severity"], one["mods"]) for one in problems(crowded, exit_code=0)] == [
        ("order", "note", ["m01", "m02"])
    ]
    assert GUESSED in sbtool("mods", "list", crowded).stderr

    write_log(crowded / "storage/starbound.log", SCRAMBLED, before=INSTALLED)

    assert [name for name, _ in listed(crowded)] == [name for name, _ in SCRAMBLED]
    assert shown(crowded) == (1, True)
    assert problems(crowded) == []
    assert sbtool("mods", "list", crowded).stderr == ""


@pytest.mark.parametrize(
    ("name", "metadata"), [("new", {}), ("m05", {"priority": 1}), ("m05", {"includes": ["m01"]})]
)
def test_a_log_from_before_a_change_does_not_fit(crowded, name, metadata):
    write_log(crowded / "storage/starbound.log", SCRAMBLED)
    write_mod(crowded, name, **metadata)

    assert [name for name, _ in listed(crowded)][:3] == ["base", "Glowworms", "m00"]
    assert GUESSED in sbtool("mods", "list", crowded).stderr


@pytest.mark.parametrize("options", [("--without", "m09"), ("--engine", "openstarbound")])
def test_sixteen_sources_and_openstarbound_have_a_known_order(crowded, options):
    write_mod(crowded, "m01", set_price(1))
    write_mod(crowded, "m02", set_price(2))

    assert problems(crowded, *options) == []
    assert sbtool("mods", "list", crowded, *options).stderr == ""


@pytest.mark.parametrize(
    ("first", "second", "metadata", "depends"),
    [
        (set_price(1), set_price(1), {}, False),
        (set_price(1), set_price(2), {"priority": 1}, False),
        (set_price(1), set_price(2), {"includes": ["m01"]}, False),
        (*({"/birds.spawntypes.patch": [add("/-", {"name": name})]} for name in "ab"), {}, False),
        ({"/a.config": {}}, {"/a.config.patch": [add("/a", 1)]}, {}, True),
        ({"/a.lua": b"a = 1"}, {"/a.lua": b"a = 2"}, {}, True),
    ],
)
def test_only_a_result_that_the_order_changes_is_told(crowded, first, second, metadata, depends):
    write_mod(crowded, "m01", first)
    write_mod(crowded, "m02", second, **metadata)

    assert [one["kind"] for one in problems(crowded)] == ["order"] * depends


def test_a_fault_says_that_it_depends_on_the_order(crowded):
    write_mod(crowded, "m01", {"/items/flashlight.item.patch": [{"op": "remove", "path": "/price"}]})
    write_mod(crowded, "m02", set_price(2))

    assert problems(crowded, exit_code=1)[0]["problem"].endswith("(in the load order that is assumed)")


def test_a_name_that_another_order_defines_is_not_cleaned(crowded):
    write_mod(crowded, "m01", {"/glow/sparks.weather": {"name": "embers"}})
    before = (crowded / PLANET).read_bytes()

    assert "load in another order" in sbtool("mods", "clean", crowded / PLANET, exit_code=1).stderr
    assert (crowded / PLANET).read_bytes() == before
