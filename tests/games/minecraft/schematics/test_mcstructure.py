"""Bedrock's structures: version 2, and the types of states."""

import pytest

from sbtool.core.tagged.tags import Array
from sbtool.core.values import Byte
from tests.games.minecraft.schematics.helpers import blocks_in, read
from tests.samples.schematics import write_snbt
from tests.support import sbtool


def write(folder, layers):
    palette = (
        '{name: "minecraft:stone", states: {}}, {name: "minecraft:water", states: {liquid_depth: 0}},'
        ' {name: "cozy:lamp", states: {"cozy:on": 0b, "cozy:tint": "1"}}'
    )
    body = f"block_indices: [{layers}], entities: [], palette: {{default: {{block_palette: [{palette}]}}}}"
    text = f"{{format_version: 2, size: [3, 1, 1], structure: {{{body}}}}}"
    return write_snbt(folder / "a.mcstructure", text)


@pytest.mark.parametrize(
    ("layers", "after"),
    [("[I; 0, 2, -1]", [[1, 0, -1]]), ("[I; 0, 2, -1], [I; 1, 1, -1]", [[2, 1, -1], [-1, 0, -1]])],
)
def test_version_2_is_edited_and_keeps_its_arrays(tmp_path, layers, after):
    path = write(tmp_path, layers)
    sbtool("check", path)

    sbtool("minecraft", "replace", path, "stone", "dirt")

    stored = read(path).file.value["structure"]["block_indices"]
    assert all(isinstance(layer, Array) for layer in stored)
    assert [layer.tolist() for layer in stored] == after
    assert blocks_in(read(path))[0, 0, 0] == "minecraft:dirt"


@pytest.mark.parametrize("layers", ["[I; 0, 2]", "[I; 0, 2, 3]", "[B; 0b, 0b, 0b]"])
def test_wrong_arrays_are_damage(tmp_path, layers):
    assert "block_indices" in sbtool("minecraft", "blocks", write(tmp_path, layers), exit_code=3).stderr


@pytest.mark.parametrize(
    ("new", "value"),
    [
        ("barrel[open_bit=1]", Byte(1)),
        ("barrel[open_bit=false]", Byte(0)),
        ("lantern[hanging=0]", Byte(0)),
        ("cozy:lamp[cozy:on=1]", Byte(1)),
        ("cozy:lamp[cozy:tint=2]", "2"),
        ("wheat[growth=1]", 1),
    ],
)
def test_a_state_gets_the_type_that_the_game_gives_it(tmp_path, new, value):
    path = write(tmp_path, "[I; 0, 2, -1]")

    sbtool("minecraft", "replace", path, "stone", new)

    ((_, stored),) = read(path).parts[0].block_at((0, 0, 0)).properties
    assert (stored, type(stored)) == (value, type(value))


def test_a_flag_takes_no_other_number(tmp_path):
    path = write(tmp_path, "[I; 0, 2, -1]")

    assert "0 or 1" in sbtool("minecraft", "replace", path, "stone", "barrel[open_bit=7]", exit_code=2).stderr


@pytest.mark.parametrize(("flag", "exit_code"), [("false", 0), ("0", 0), ("true", 1), ("1", 1)])
def test_a_flag_is_matched_as_a_word_or_a_number(tmp_path, flag, exit_code):
    path = write(tmp_path, "[I; 0, 2, -1]")

    sbtool("minecraft", "replace", path, f"cozy:lamp[cozy:on={flag}]", "dirt", exit_code=exit_code)

    assert ("minecraft:dirt" in blocks_in(read(path)).values()) == (exit_code == 0)
