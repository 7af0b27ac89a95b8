"""Large files are dumped and encoded in little memory. Sizes and thresholds are scaled down together."""

import json
import tracemalloc
from pathlib import Path

import pytest

from sbtool.core import placeholders, values
from sbtool.core.files import source
from sbtool.core.json import stream
from sbtool.core.tagged import snbt_read, tags
from sbtool.games.minecraft.formats.file import NbtFile, NbtRoot
from tests.samples import minecraft
from tests.support import sbtool

STYLES = ["tree", "tree --full", "snbt", "json", "typed", "raw"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def scale_down(monkeypatch, window):
    monkeypatch.setattr(placeholders, "_ELEMENTS_IN_PLACE", 0)
    monkeypatch.setattr(values, "_SLICE_LENGTH", window // 8)
    monkeypatch.setattr(source, "CHUNK_SIZE", window)
    monkeypatch.setattr(stream, "WINDOW", window)
    monkeypatch.setattr(snbt_read, "_ARRAY_BATCH", window)


def write(name, value):
    Path(name).write_bytes(NbtFile([NbtRoot("", value)]).payload())


def peak_of(line):
    tracemalloc.start()
    try:
        sbtool(*line.split(), "-o", "out", "--force")
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def varied():
    arrays = {tags.NAMES[tag]: tags.Array.of(tag, list(range(-100, 100))) for tag in tags.ELEMENT_TAGS}
    odd = {
        "repeated": tags.compound_of([("key", values.Byte(1)), ("key", arrays["long_array"])]),
        "like a marker": {"@byte": 1},
        "like a float": {"$float": "inf"},
        "empty": tags.EmptyList(tags.SHORT),
        "half": "\ud800",
        "infinite": values.unpack_f32(bytes.fromhex("7f800000")),
    }
    return minecraft.level() | arrays | odd


@pytest.mark.parametrize("style", STYLES)
def test_a_long_array_is_dumped_in_little_more_than_its_size(style, monkeypatch):
    scale_down(monkeypatch, 1024)
    size = 4 << 20
    write("small.nbt", varied())
    write("long.nbt", {"deep": [{"array": tags.Array(tags.LONG_ARRAY, bytes(size))}]})
    peak_of(f"nbt dump small.nbt --format {style}")

    assert peak_of(f"nbt dump long.nbt --format {style}") < 1.6 * size


@pytest.mark.parametrize("style", [*STYLES, "tree --full --color always"])
def test_a_dump_in_slices_is_the_same_text(style, monkeypatch):
    write("varied.nbt", varied())
    minecraft.write_chunks(Path("r.0.0.mca"), [minecraft.chunk(0, 0) | varied()])

    def dumps():
        files = ("varied.nbt", "r.0.0.mca")
        return [sbtool("nbt", "dump", file, "--format", *style.split()).stdout_bytes for file in files]

    whole = dumps()
    scale_down(monkeypatch, 64)

    assert dumps() == whole


@pytest.mark.parametrize("window", [64, 100, 333, 2000])
def test_typed_json_that_is_read_in_windows_gives_the_same_file(window, monkeypatch):
    write("varied.nbt", varied())
    sbtool("nbt", "dump", "varied.nbt", "--format", "typed", "-o", "typed.json")
    scale_down(monkeypatch, window)
    monkeypatch.delattr(stream, "read_json")

    encoded = sbtool("nbt", "encode", "typed.json", "-o", "-").stdout_bytes

    assert encoded == Path("varied.nbt").read_bytes()


NUMBERS = ", ".join(["1"] * 200)


@pytest.mark.parametrize(
    "value",
    [
        '{"a": true, "b": [{"@byte": 1}, false]} // a comment\n',
        '{"a": [{"@byte": 300}]}',
        '{"a": {"@bite": 3}}',
        '{"a": 1, "a": 2}',
        '{"a": 1e999}',
        '{"a": null}',
        f'{{"@byte_array": [{NUMBERS}, 300]}}',
        f'{{"@byte_array": [{NUMBERS},]}}',
        f'{{"@byte_array": [{NUMBERS},, {NUMBERS}]}}',
        f'{{"@byte_array": [{NUMBERS}, [1]]}}',
        f'{{"@byte_array": [{NUMBERS}], "other": 1}}',
        f'{{"other": 1, "@byte_array": [{NUMBERS}]}}',
        f'{{"a": [{NUMBERS}], "a": 1}}',
        f'{{"a": [{NUMBERS}], 5: 1}}',
        f'{{"a": "{NUMBERS}"}}',
        f"[{NUMBERS}",
        "[" * 600 + "]" * 600,
    ],
    ids=lambda value: value[:20] + value[-12:],
)
def test_windows_change_no_result_and_no_message(value, monkeypatch):
    head = {"format": "sbtool-nbt", "version": 1, "dialect": "java", "compression": "none"}
    text = json.dumps(head)[:-1] + f', "roots": [{{"value": {value}}}]}}'

    def outcome():
        result = sbtool("nbt", "encode", "-", "-o", "-", stdin=text, exit_code=None)
        return result.exit_code, result.stdout_bytes, result.stderr

    whole = outcome()
    scale_down(monkeypatch, 64)

    assert outcome() == whole


@pytest.mark.parametrize("body", [NUMBERS, f"{NUMBERS},", f"{NUMBERS}, true, {NUMBERS}", f"{NUMBERS},,1"])
def test_batches_change_no_array_in_snbt(body, monkeypatch):
    def outcome():
        result = sbtool("nbt", "encode", "-", "-o", "-", stdin=f"{{a: [B; {body}]}}", exit_code=None)
        return result.exit_code, result.stdout_bytes, result.stderr

    whole = outcome()
    for batch in (0, 1, 50):
        monkeypatch.setattr(snbt_read, "_ARRAY_BATCH", batch)

        assert outcome() == whole


@pytest.mark.parametrize(
    "value",
    [
        [minecraft.chest(x, 0, 0, [minecraft.stack(0, "stone", 1)] * 9) for x in range(300)],
        tags.Array(tags.LONG_ARRAY, bytes(range(256)) * 1000),
    ],
    ids=["chests", "array"],
)
def test_encoding_takes_little_more_memory_than_reading_the_result(value, monkeypatch):
    scale_down(monkeypatch, 4096)
    Path("large.nbt").write_bytes(minecraft.gzipped({"value": value}))
    sbtool("nbt", "dump", "large.nbt", "--format", "typed", "-o", "typed.json")
    sbtool("nbt", "encode", "typed.json", "-o", "first.nbt")

    assert peak_of("nbt encode typed.json") < 1.6 * peak_of("nbt dump large.nbt --format raw")
