"""`minecraft render` as a web page, used in a browser."""

import json
import re

import pytest

from tests.games.minecraft.pictures.worlds import chunk, write_world
from tests.games.starbound.pictures.test_page import HOSTILE, MIDDLE, browser, chromium, click, text_of  # noqa: F401
from tests.samples.minecraft import chest, stack
from tests.support import sbtool


@pytest.fixture
def page(tmp_path):
    treasure = chest(
        -79_990, 64, 32_003, [stack(0, "diamond", 12), stack(1, "diamond", 3), stack(2, HOSTILE, 1)]
    )
    pond = {(0, 60): "sand", (60, 63): "water"}
    outpost = chunk(-5000, 2000, pond, biome="river", block_entities=[treasure])
    world = write_world(tmp_path / "world", chunk(0, 0), outpost)
    sbtool("minecraft", "render", world, "-o", tmp_path / "map.html", "-j", 1)
    return tmp_path / "map.html"


def test_the_page_knows_the_blocks_the_times_and_the_places(page):
    data = json.loads(re.search(rb'<script id="data" type="application/json">([^<]*)<', page.read_bytes())[1])

    legend = {
        kind: {entry["name"]: entry["count"] for entry in rows} for kind, rows in data["legend"].items()
    }
    assert legend == {
        "inhabited": {"under 5 min": 2},
        "biome": {"plains": 256, "river": 256},
        "block": {"grass_block": 256, "sand": 256},
    }
    assert [(thing["kind"], thing["x"], thing["z"]) for thing in data["things"]] == [
        ("container", -79_990, 32_003),
        ("spawn", 8, 8),
        ("player", 8, 8),
    ]
    assert HOSTILE.encode() not in page.read_bytes()


def test_too_many_regions_for_a_browser_are_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_MEGAPIXELS", "1")
    world = write_world(tmp_path / "world", chunk(0, 0), chunk(-1, 0))

    result = sbtool("minecraft", "render", world, "-o", tmp_path / "map.html", exit_code=2)

    assert "2 regions are too many for one page" in result.stderr


@pytest.mark.exhaustive
def test_pointing_at_a_far_place_tells_its_true_position(browser, page):  # noqa: F811
    browser.open(page, "#-79995,32007,20")

    browser.mouse("Moved", *MIDDLE)

    told = " ".join(browser.wait_for(text_of("#tile")).split())
    assert told == (
        "sand block river biome under 5 min inhabited 59 y 3 water above"
        " -5000, 2000 chunk -157, 62 region -79995, 32007"
    )


@pytest.mark.exhaustive
def test_a_search_finds_the_chest_that_holds_an_item(browser, page):  # noqa: F811
    browser.open(page)

    browser.press("/")
    browser.call("Input.insertText", text="diamond")
    click(browser, "#results button", "15 diamond")

    assert "-79990, 64, 32003" in browser.wait_for(text_of("#card"))
    browser.wait_for("location.hash.startsWith('#-79990,32003,')")
