"""The library's functions for NBT give what their commands give."""

import json
from pathlib import Path

import pytest

from sbtool import UsageError
from sbtool.api.nbt import nbt_chunks, nbt_convert, nbt_dump, nbt_encode
from sbtool.api.saves import undo
from tests.samples import minecraft
from tests.support import sbtool


@pytest.fixture(autouse=True)
def among_samples(tmp_path, monkeypatch):
    minecraft.populate(tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("file", ["level.dat", "r.0.0.mca"])
@pytest.mark.parametrize("style", ["tree", "snbt", "json", "typed", "raw"])
def test_dump_gives_the_bytes_of_the_command(file, style):
    assert (
        nbt_dump(Path(file), format=style).data == sbtool("nbt", "dump", file, "--format", style).stdout_bytes
    )


def test_dump_takes_a_path_a_chunk_and_a_depth():
    printed = sbtool("nbt", "dump", "r.0.0.mca", "block_entities", "--chunk", "0,0", "--depth", "1")

    assert nbt_dump("r.0.0.mca", "block_entities", chunk=(0, 0), depth=1).data == printed.stdout_bytes


def test_chunks_gives_the_rows_of_the_command():
    assert list(nbt_chunks("r.0.0.mca")) == json.loads(sbtool("nbt", "chunks", "r.0.0.mca", "--json").stdout)


def test_encode_turns_a_typed_dump_back_into_the_file():
    nbt_dump("level.dat", format="typed", output="typed.json")

    assert nbt_encode("typed.json").data == Path("level.dat").read_bytes()


def test_convert_without_an_output_gives_the_bytes_and_leaves_the_file():
    before = Path("level.dat").read_bytes()

    result = nbt_convert("level.dat", to="bedrock")

    assert result.data == sbtool("nbt", "convert", "level.dat", "--to", "bedrock", "-o", "-").stdout_bytes
    assert Path("level.dat").read_bytes() == before


@pytest.mark.parametrize(
    ("file", "storage"),
    [(Path("level.dat"), {"root_name": "root"}), (Path("r.0.0.mca"), {"compression": "none"})],
)
def test_converting_a_file_onto_itself_is_undone(file, storage):
    before = file.read_bytes()
    result = nbt_convert(file, output=file, force=True, **storage)
    assert file.read_bytes() != before

    undo(result)

    assert file.read_bytes() == before


def test_encoding_onto_the_original_is_undone():
    before = Path("level.dat").read_bytes()
    level = json.loads(nbt_dump("level.dat", format="json").data)
    level["Data"]["LevelName"] = "Renamed"
    Path("plain.json").write_text(json.dumps(level))
    result = nbt_encode("plain.json", like="level.dat", output="level.dat", force=True)
    assert nbt_dump("level.dat", "Data.LevelName", format="snbt").data == b'"Renamed"\n'

    undo(result)

    assert Path("level.dat").read_bytes() == before


@pytest.mark.parametrize(
    ("function", "wrong"),
    [
        (nbt_dump, {"format": "yaml"}),
        (nbt_dump, {"dialect": "pocket"}),
        (nbt_dump, {"depth": -1}),
        (nbt_dump, {"chunk": (1, 2, 3)}),
        (nbt_dump, {"chunk": 1}),
        (nbt_encode, {"syntax": "json"}),
        (nbt_convert, {"to": "pocket"}),
        (nbt_convert, {"compression": "zip"}),
        (nbt_convert, {}),
    ],
)
def test_wrong_values_are_usage_errors(function, wrong):
    with pytest.raises(UsageError):
        function("r.0.0.mca", **wrong)
