"""Edits of many values at once take work in proportion to their number."""

import json
from pathlib import Path

import pytest

from sbtool.core.tagged import tags
from sbtool.core.values import Byte
from tests.documents.helpers import nbt_file, typed
from tests.samples import minecraft
from tests.support import calls_made, sbtool


def content(count):
    return {
        "model": {"flag": Byte(0)},
        "blocks": [{"state": index, "marks": []} for index in range(count)],
        "names": {f"old{index}": index for index in range(count)},
        "array": tags.Array.of(tags.LONG_ARRAY, range(count)),
    }


def write_inputs(count):
    Path("many.nbt").write_bytes(minecraft.gzipped(content(count)))
    Path("r.9.9.mca").unlink(missing_ok=True)
    minecraft.write_chunks(Path("r.9.9.mca"), [minecraft.chunk(288, 288) | content(count)])
    patch = [{"op": "add", "path": f"/blocks/{index}/flag", "value": 1} for index in range(count)]
    Path("many.patch").write_text(json.dumps(patch), "utf-8")
    renamed = sbtool("dump", "many.nbt").stdout.replace('"old', '"new')
    Path("renamed.json").write_text(renamed, "utf-8")


@pytest.mark.parametrize(
    "line",
    [
        "set many.nbt blocks[].flag 1 --create",
        "set many.nbt blocks[].marks 1 --append",
        "set many.nbt array[] 1",
        "set many.nbt --patch many.patch",
        "set r.9.9.mca chunks[].blocks[].flag 1 --create",
        "set r.9.9.mca chunks[].blocks[].state 1",
        "delete many.nbt blocks[].state",
        "nbt encode renamed.json --like many.nbt",
    ],
)
def test_eight_times_the_values_take_eight_times_the_work(line):
    def work(count):
        write_inputs(count)
        return calls_made(lambda: sbtool(*line.split(), "-o", "-"))

    work(1)
    assert work(400) < 9 * work(50)


def test_each_new_key_takes_the_type_that_its_own_chunk_has():
    flags = (Byte(0), 0.5)
    chunks = [minecraft.chunk(x, 0) | content(2) | {"model": {"flag": flag}} for x, flag in enumerate(flags)]
    minecraft.write_chunks(Path("two.mca"), chunks)

    sbtool("set", "two.mca", "chunks[].blocks[].flag", "1", "--create")

    dumped = typed("two.mca", "blocks[].flag")
    assert dumped.count("value:1b") == dumped.count("value:1.0d") == 2


def test_every_operation_of_a_patch_takes_types_from_the_file():
    nbt_file("few.nbt", "{model: {flag: 0b}, blocks: [{}, {}]}")
    patch = [{"op": "add", "path": f"/blocks/{index}/flag", "value": 1} for index in range(2)]

    sbtool("set", "few.nbt", "--patch", "-", stdin=json.dumps(patch))

    assert typed("few.nbt", "blocks") == "[{flag:1b},{flag:1b}]"
