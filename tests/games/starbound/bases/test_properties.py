"""What holds for any rectangle and any place."""

import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sbtool.games.starbound.formats.world.area import Rect
from tests.games.starbound.bases.worlds import changed_regions, contents, write_away, write_home
from tests.games.starbound.rules.worlds import findings
from tests.samples.starbound import read_pairs
from tests.support import CORPUS, needs_corpus, sbtool, sbtool_json

SWEEP = settings(max_examples=20, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
# Each has some of the base, which starts at 2,2.
rects = st.builds(Rect, st.integers(-40, 8), st.integers(0, 4), st.integers(44, 100), st.integers(3, 40))
places = st.tuples(st.integers(-120, 120), st.integers(0, 56))
modes = st.sampled_from([[], ["--keep-ground"]])


def text(numbers):
    return ",".join(map(str, numbers))


def paste(source, target, rect, to, mode=()):
    return sbtool_json(
        "world", "copy", source, target, "--rect", text(rect), "--to", text(to), *mode, "--json"
    )


def faults(path):
    return [finding for finding in findings(path) if finding["severity"] == "fault"]


def assert_paste_is_undone(source, target, rect, to, mode=()):
    backup, before = shutil.copyfile(target, target.with_name("backup.world")), read_pairs(target)
    width = sbtool_json("info", target, "--json")["width"]

    report = paste(source, target, rect, to, mode)

    area = Rect(*report["rect"])
    touched = {(x, y) for x in area.region_columns(width) for y in area.region_rows()}
    far_ends = {(wire["at"][0] // 32, wire["at"][1] // 32) for wire in report["cut_wires"]}
    assert changed_regions(before, target) <= touched | far_ends
    assert faults(target) == []
    sbtool("world", "copy", backup, target, "--rect", text(area))
    assert changed_regions(before, target) == set()
    assert sbtool("diff", backup, target).stdout == ""


@SWEEP
@given(rects, places, modes, st.booleans())
def test_a_paste_and_a_rollback_give_the_original(tmp_path, rect, to, mode, is_within_one):
    home = write_home(tmp_path / "home.world")
    target = home if is_within_one else write_away(tmp_path / "away.world")

    assert_paste_is_undone(home, target, rect, to, mode)


@SWEEP
@given(rects, places, places, st.booleans())
def test_two_pastes_never_make_twins(tmp_path, rect, first, second, is_within_one):
    home = write_home(tmp_path / "home.world")
    target = home if is_within_one else write_away(tmp_path / "away.world")

    for to in (first, second):
        paste(home, target, rect, to)

    ids = [content["uniqueId"] for content in contents(target) if content.get("uniqueId")]
    assert len(ids) == len(set(ids))
    assert faults(target) == []


@needs_corpus
@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("source", "rect", "target", "to"),
    [
        ("v14-big-planet.world", (8210, 3990, 300, 240), "v10-planet.world", (2900, 600)),
        ("v14-big-planet.world", (450, 3980, 200, 150), "v14-chinese-names.world", (5000, 1100)),
        ("save13.shipworld", (900, 990, 200, 90), "v12-planet.world", (7600, 4460)),
        ("unique-playerstation.world", (-40, 250, 160, 70), "save13.shipworld", (990, 1000)),
        ("v10-planet.world", (2500, 400, 400, 400), "v14-2025-moon.world", (0, 500)),
    ],
)
def test_a_paste_between_real_worlds_is_sound_and_is_undone(tmp_path, source, rect, target, to):
    copy = shutil.copyfile(CORPUS / "starbound" / target, tmp_path / target)

    assert_paste_is_undone(CORPUS / "starbound" / source, copy, rect, to)


@needs_corpus
@pytest.mark.parametrize("beta_is_source", [True, False])
def test_a_beta_world_is_refused(home, tmp_path, beta_is_source):
    beta = CORPUS / "starbound" / "sbbf02-planet.world"
    worlds = (beta, home) if beta_is_source else (home, beta)

    assert (
        "beta"
        in sbtool("world", "copy", *worlds, "--rect", "0,0,9,9", "-o", tmp_path / "out", exit_code=4).stderr
    )
