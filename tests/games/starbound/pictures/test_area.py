"""Selecting a rectangle on the map page, with a real mouse."""

import pytest

from tests.games.starbound.pictures.test_page import GARDEN, MIDDLE, browser, chromium  # noqa: F401
from tests.support import sbtool

SHIFT = 8
ZOOM = 10
OPTION = "document.querySelector('#area-option')"
IS_HIDDEN = "document.querySelector('#area').hidden"


@pytest.fixture
def page_at(browser, tmp_path):  # noqa: F811
    def open_at(x, y, *options):
        sbtool("world", "render", GARDEN, "-o", tmp_path / "map.html", *options)
        browser.open(tmp_path / "map.html", f"#{x},{y},{ZOOM}")
        return browser

    return open_at


def drag_with_shift(page, start, end):
    """From and to so many tiles right of and above the middle."""
    start, end = ((MIDDLE[0] + right * ZOOM, MIDDLE[1] - up * ZOOM) for right, up in (start, end))
    page.mouse("Pressed", *start, button="left", clickCount=1, modifiers=SHIFT)
    page.mouse("Moved", *end, button="left", modifiers=SHIFT)
    page.mouse("Released", *end, button="left", clickCount=1, modifiers=SHIFT)
    page.wait_for(f"document.activeElement === {OPTION}")
    return page.value(f"{OPTION}.value.slice({OPTION}.selectionStart, {OPTION}.selectionEnd)")


@pytest.mark.parametrize("corners", [((-20, -8), (11, 15)), ((11, -8), (-20, 15))])
def test_a_drag_in_any_direction_gives_the_rect_ready_to_copy_and_moves_nothing(page_at, corners):
    page = page_at(80, 120)
    view = page.value("[goal.x, goal.y]")

    assert drag_with_shift(page, *corners) == "--rect 60,112,32,24"
    assert page.value("[goal.x, goal.y]") == view
    page.press("Escape")
    page.wait_for(IS_HIDDEN)


def test_a_rectangle_runs_across_the_wrap_and_stops_at_the_edge_of_the_map(page_at):
    page = page_at(0, 120, "--rect", "-20,100,40,30")

    assert drag_with_shift(page, (-4, 0), (5, 25)) == "--rect 380,120,10,10"


def test_a_plain_drag_selects_nothing(page_at):
    page = page_at(80, 120)

    page.drag(MIDDLE, (600, 300))

    assert page.value(IS_HIDDEN)
