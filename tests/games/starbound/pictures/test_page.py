"""`world render` as a web page, used in a browser with a real mouse and keyboard."""

import io
import json
import re

import pytest
from PIL import Image

from tests.pictures.browser import CHROMIUM, Browser
from tests.samples.assets import material, populate, write_mod_folder
from tests.samples.starbound import EXAMPLES, entity, item, region, write_world
from tests.support import sbtool

GARDEN = EXAMPLES / "garden.world"
HOSTILE = '</script><img src=x onerror="document.title=1"><!--{{script}}&amp;'
# The middle of the map, in a window of 1200 by 700 with its side panel.
MIDDLE = (750, 350)


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("no browser: install chromium, or name one in SBTOOL_BROWSER, to test the web page")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.errors() == []


@pytest.fixture
def page(tmp_path):
    populate(tmp_path)
    sbtool("world", "render", GARDEN, "-o", tmp_path / "map.html", "--assets", tmp_path / "assets.pak")
    return tmp_path / "map.html"


def text_of(selector):
    return f"document.querySelector('{selector}').innerText"


def click(browser, selector, text=""):
    found = f"[...document.querySelectorAll('{selector}')].find(one => one.innerText.includes('{text}'))"
    box = browser.value(f"{found}.scrollIntoView(), {found}.getBoundingClientRect().toJSON()")
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    browser.drag(middle, middle)


def wait_for_middle(browser, condition):
    """Wait until the red, green, blue and alpha a little off the middle of the map meet a condition."""
    pixel = "document.querySelector('#map').getContext('2d').getImageData(452, 352, 1, 1).data"
    browser.wait_for(f"(([r, g, b, a]) => {condition})({pixel})")


def test_the_page_is_one_file_whose_data_has_no_markup(page):
    html = page.read_text("utf-8")

    assert not re.search(r"""(src|href)=["'](?!data:)|https?://|url\(|\{\{""", html)
    assert json.loads(re.search('application/json">(.*?)</script>', html)[1])["title"] == "Larch Hollow I"


def test_the_map_opens_offline_and_fills_the_window(browser, page):
    browser.open(page)
    wait_for_middle(browser, "a == 255")

    shot = Image.open(io.BytesIO(browser.screenshot())).convert("RGB")
    sky, lava = shot.getpixel((700, 140)), shot.getpixel((532, 552))

    assert sky[2] > 220 and lava[0] > 220 > 80 > lava[2]
    assert browser.value("document.title") == "Larch Hollow I"
    assert [url for url in browser.requests() if not url.startswith("data:")] == [page.as_uri()]


def test_the_pointer_tells_its_tile_through_panning_and_zooming(browser, page):
    browser.open(page, "#150,105,10")
    browser.mouse("Moved", *MIDDLE)
    assert "water" in browser.wait_for(f"{text_of('#tile')}.includes('150, 105') && {text_of('#tile')}")

    browser.drag(MIDDLE, (MIDDLE[0] - 400, MIDDLE[1]))
    browser.wait_for("location.hash == '#190,105,10'")
    browser.mouse("Wheel", MIDDLE[0] + 100, MIDDLE[1], deltaX=0, deltaY=-240)
    browser.wait_for("location.hash == '#195,105,20'")
    browser.mouse("Moved", MIDDLE[0] + 100, MIDDLE[1])
    assert "Dirt" in browser.wait_for(f"{text_of('#tile')}.includes('200, 105') && {text_of('#tile')}")

    browser.press("ArrowUp")
    browser.wait_for("location.hash == '#195,111,20'")


def test_a_switch_takes_its_layer_away(browser, page):
    browser.open(page, "#150,105,10")
    wait_for_middle(browser, "b > 180 && r < 100")

    click(browser, "#layers label", "liquids")
    wait_for_middle(browser, "r > 150")
    click(browser, "#layers label", "sky")
    wait_for_middle(browser, "a == 0")


def test_the_legend_counts_tiles_and_lights_them_up(browser, page):
    water = len(sbtool("world", "tiles", GARDEN, "--where", "liquid=1").stdout.splitlines())
    browser.open(page, "#150,105,10")

    click(browser, "#legend button", "water")

    wait_for_middle(browser, "r > 190 && g > 190")
    assert f"water\n{water:,}" in browser.value(text_of("#legend"))


def test_a_search_finds_an_item_in_a_chest_and_jumps_there(browser, page):
    browser.open(page)
    browser.press("/")
    browser.call("Input.insertText", text="DIAM")
    assert browser.value(text_of("#results")).split("\n") == ["woodenchest", "12 diamond", "70, 118"]

    browser.press("Enter")

    browser.wait_for("location.hash == '#70,118,10'")
    assert re.search("home-chest.*torch.40", browser.value(text_of("#card")), re.DOTALL)


def test_text_from_a_save_or_from_assets_stays_text(browser, tmp_path):
    chest = entity(HOSTILE, 9, 9, HOSTILE, items=[item(HOSTILE), item("\udcff")])
    content = {"worldTemplate": {"celestialParameters": {"name": HOSTILE}}}
    world = write_world(tmp_path / "w", [region(0, 0, [chest], foreground_material=8)], content)
    mod = write_mod_folder(tmp_path / "mod", {"/a.material": material(8, HOSTILE)})
    sbtool("world", "render", world, "-o", tmp_path / "map.HTML", "--assets", mod)

    browser.open(tmp_path / "map.HTML")
    browser.press("/")
    browser.call("Input.insertText", text="<img")
    click(browser, "#results button")

    assert browser.value("document.title") == HOSTILE
    assert all(HOSTILE in browser.value(text_of(part)) for part in ("h1", "#legend", "#results", "#card"))
    assert browser.value("[document.images.length, document.scripts.length]") == [0, 2]
