"""`--like`, with the real jq. Version 1.6 rounds integers to doubles and writes 600.0 as 600."""

import json
import subprocess
from pathlib import Path

import pytest

from tests.documents.helpers import nbt_file, typed
from tests.samples.starbound import write_player
from tests.support import corpus_cases, needs_jq, sbtool, sbtool_json

pytestmark = needs_jq

SEED = 8412272446746742678
BAG = [
    {"name": "sword", "level": 1.0, "seed": SEED},
    {"name": "torch", "level": 2, "seed": -SEED},
    None,
    {"name": "bow", "level": 3.0, "seed": 10**17 + 1},
]


def through_jq(group, file, program, *options, **expected):
    decode = ("decode", file) if group == "sbvj" else ("dump", file, "--format", "json")
    text = sbtool(group, *decode).stdout_bytes
    # Adding 0 makes a newer jq, which keeps the spelling of numbers, round as 1.6 does.
    program = f'walk(if type == "number" and . != 0 then . + 0 else . end) | {program}'
    filtered = subprocess.run(["jq", *options, program], input=text, capture_output=True, check=True).stdout
    return sbtool(
        group, "encode", "-", "--like", file, "-o", "out", "--force", stdin=filtered, **expected
    ).stderr


def is_small(path):
    """An Indev level is small only while it is compressed: its JSON has 75 MB."""
    return path.stat().st_size < 70_000 and path.suffix != ".mclevel"


def content_after(program, content):
    warnings = through_jq("sbvj", write_player(Path("a.player"), content), f".content |= ({program})")
    return json.dumps(sbtool_json("sbvj", "decode", "out")["content"]), warnings


@pytest.mark.parametrize(("path", "expected"), corpus_cases("starbound", "sbvj", "legacy"))
def test_every_real_record_passes_through_jq_unchanged(path, expected):
    assert "warning" not in through_jq("sbvj", path, ".")
    assert Path("out").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("path", "expected"),
    [case for case in corpus_cases("nbt", "nbt") if not case.values[0] or is_small(case.values[0])],
)
def test_real_nbt_passes_through_jq_unchanged(path, expected):
    through_jq("nbt", path, ".")

    assert Path("out").read_bytes() == path.read_bytes()


def test_sorted_keys_get_their_order_back():
    through_jq("nbt", "level.dat", ".", "-S")

    assert Path("out").read_bytes() == Path("level.dat").read_bytes()


@pytest.mark.parametrize(
    ("program", "bag"),
    [
        (".bag |= reverse", BAG[::-1]),
        ("del(.bag[0])", BAG[1:]),
        (".bag |= [.[3]] + .", [BAG[3], *BAG]),
        (
            '.bag |= (reverse | map(select(.) | .name += "!"))',
            [{**item, "name": item["name"] + "!"} for item in BAG[::-1] if item],
        ),
        (
            ".bag[0].level = 5 | .bag[1].level = 2.5",
            [{**BAG[0], "level": 5.0}, {**BAG[1], "level": 2.5}, *BAG[2:]],
        ),
        (".bag[2] = .bag[0] | .bag[0] = null", [None, BAG[1], BAG[0], BAG[3]]),
    ],
)
def test_items_keep_their_types_and_seeds_when_a_list_changes(program, bag):
    content, messages = content_after(program, {"bag": BAG})

    assert content == json.dumps({"bag": bag})
    assert "warning" not in messages


def test_a_value_moved_elsewhere_keeps_its_types():
    content, _ = content_after(
        ".hand = .bag[3] | .luck = .bag[0].seed | del(.bag)", {"bag": BAG, "hand": None}
    )

    assert content == json.dumps({"hand": BAG[3], "luck": SEED})


@pytest.mark.parametrize(
    ("program", "content"),
    [
        (".a = 1234567890123456789", {"a": SEED}),
        (".c = .a", {"a": SEED, "b": SEED + 1}),
        ("del(.l[0])", {"l": [{"seed": SEED}, {"seed": SEED + 1}]}),
    ],
)
def test_a_rounded_integer_that_cannot_be_matched_is_reported(program, content):
    assert "round" in content_after(program, content)[1]


def test_an_exact_change_to_a_large_integer_is_kept():
    file = write_player(Path("a.player"), {"seed": SEED})
    text = sbtool("sbvj", "decode", file).stdout.replace(str(SEED), str(SEED + 1))

    sbtool("sbvj", "encode", "-", "--like", file, "-o", "out", stdin=text)

    assert sbtool("get", "out", "seed").stdout == f"{SEED + 1}\n"


def test_nbt_gets_its_tag_types_back_for_new_and_moved_items():
    file = nbt_file(
        "a.nbt", f"{{l: [{{Slot: 0b, f: 0.1f}}, {{Slot: 1b, n: 5s}}], a: [L; {SEED}L, 1L], z: -0.0d}}"
    )

    through_jq("nbt", file, '.l = [.l[1], {"Slot": 7, "n": 1, "f": 2}] | .a |= reverse | .new = 1')

    assert (
        typed("out", "{}")
        == f"{{l:[{{Slot:1b,n:5s}},{{Slot:7b,f:2.0f,n:1s}}],a:[L;1L,{SEED}L],z:-0.0d,new:1}}"
    )


def test_nbt_refuses_what_no_longer_fits():
    assert "Data.raining: is a byte" in through_jq("nbt", "level.dat", ".Data.raining = 300", exit_code=3)


def test_a_region_passes_through_jq_chunk_by_chunk():
    through_jq("nbt", "r.0.0.mca", "del(.chunks[2]) | .chunks[0].value.block_entities[0].Items[0].Slot = 3")

    assert (
        sbtool("diff", "r.0.0.mca", "out", exit_code=1).stdout.splitlines()[-1]
        == "removed\tchunks.0,1\ta chunk"
    )
    assert (
        sbtool("get", "out", "chunks.0,0.block_entities[0].Items[{Slot:3b}].id").stdout
        == "minecraft:diamond\n"
    )


TYPED = "{a: 5L, b: 0.1f, c: [I; 1, 2, 3], d: [B; ], e: {f: 1b, g: 7s}, h: [2L, 3L], sub: {}}"


@pytest.mark.parametrize("key", "abcdeh")
@pytest.mark.parametrize("program", [".new = .{0} | del(.{0})", ".new = .{0}", ".sub.new = .{0} | del(.{0})"])
def test_a_renamed_copied_or_moved_value_keeps_its_types(program, key):
    file = nbt_file("a.nbt", TYPED)

    through_jq("nbt", file, program.format(key))

    assert typed("out", "sub.new" if "sub" in program else "new") == typed(file, key)


@pytest.mark.parametrize(
    ("snbt", "program", "new", "warning"),
    [
        ("{a: 1L, b: 1b}", ".new = .a | del(.a)", "1L", None),
        ("{a: 5L}", ".new = .a + 1 | del(.a)", "6L", "new: is new, and takes its types from a"),
        ("{a: 5L, b: 5s}", ".new = .a", "5", "several types (a long, a short); stored as an int"),
        ("{a: 1L}", ".new = .a", "1", "stored as an int, though the original has its value as a long"),
        ("{a: [I; 4], b: [4]}", ".new = .a", None, "several types"),
        ("{a: 5L}", ".new = 6", "6", None),
        ("{a: 5}", ".new = 5", "5", None),
    ],
)
def test_a_type_that_is_a_guess_is_warned_of(snbt, program, new, warning):
    messages = through_jq("nbt", nbt_file("a.nbt", snbt), program)

    assert new in (None, typed("out", "new"))
    assert warning in messages if warning else "warning" not in messages


def test_a_renamed_float_stays_one_in_a_record():
    assert content_after(".b = .a | del(.a)", {"a": 600.0})[0] == '{"b": 600.0}'


def test_copied_arrays_of_large_integers_keep_their_kind():
    file = nbt_file("a.nbt", f"{{a: [L; {SEED}L, 1L], b: {SEED + 4096}L}}")

    through_jq("nbt", file, ".c = .a | .d = .b")

    assert (typed("out", "c"), typed("out", "d")) == (typed(file, "a"), typed(file, "b"))
