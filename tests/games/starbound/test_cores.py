"""One world gives the same results on several cores as on one."""

import multiprocessing
import os
import zlib

import pytest

from sbtool.core import parallel
from sbtool.core.errors import RefusedError
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats.world import build, keys, slices
from tests.games.starbound.btree_rules import read_leaves
from tests.samples.starbound import entity, read_pairs, region, write_pairs, write_world
from tests.support import overwrite, sbtool

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

COMMANDS = [
    "world dump",
    "world dump --only entities,uniques",
    "world entities",
    "world entities --json --records",
    "world entities --format table --name lamp",
    "world entities --format csv --name nothing",
    "world entities --format jsonl --rect 8,0,700,64",
    "world tiles --fields liquid --format tsv --rect 0,0,800,1",
    "world tiles --where liquid=255 --json",
    "world tiles --count liquid",
    "check --json",
    "find lamp --json",
    "find 5",
]


@pytest.fixture
def started(monkeypatch):
    """Makes a slice of each pair, and lists how many cores are put to work each time."""
    counts, start = [], parallel._results
    monkeypatch.setattr(slices, "_WEIGHT_OF_A_PAIR", 1 << 20)
    monkeypatch.setattr(parallel, "_SPAWNING_COST", 1)
    monkeypatch.setattr(parallel, "_results", lambda *given: counts.append(given[2]) or start(*given))
    return counts


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    regions = [
        region(x, y, [entity("lamp", 32 * x + 5, 32 * y, f"id{x % 20},{y}")], liquid=[x, 255, *[y] * 1022])
        for x in range(30)
        for y in range(2)
    ]
    content = {"playerStart": [5.0, 5.0], "lamp": 1, "worldTemplate": {"size": [960, 64]}}
    return write_world(tmp_path_factory.mktemp("cores") / "a.world", regions, content, 960, 64)


@pytest.fixture(scope="module")
def with_bad_values(sound):
    bad = {keys.region_key(kind, (x, 1)): zlib.compress(b"\x09") for kind in (1, 2) for x in (26, 28)}
    return write_pairs(sound.with_name("values.world"), read_pairs(sound) | bad)


@pytest.fixture(scope="module")
def with_bad_blocks(with_bad_values):
    path = write_pairs(with_bad_values.with_name("blocks.world"), read_pairs(with_bad_values), block_size=64)
    wanted = {keys.region_key(kind, (25, 1)) for kind in (1, 2)}
    for blocks, pairs in read_leaves(path.read_bytes()):
        if wanted & dict(pairs).keys():
            overwrite(path, 512 + 64 * blocks[0], b"XX")
    return path


def outcome(command, path, jobs):
    result = sbtool(*command.split(), path, "--jobs", jobs, exit_code=None)
    return result.exit_code, result.stdout, result.stderr


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    "world",
    [
        "sound",
        *(pytest.param(f"with_bad_{part}", marks=pytest.mark.exhaustive) for part in ("values", "blocks")),
    ],
)
def test_output_and_errors_are_those_of_one_core(request, world, command):
    path = request.getfixturevalue(world)
    expected = outcome(command, path, 2)
    started = request.getfixturevalue("started")

    assert outcome(command, path, 2) == expected
    assert started == [2]
    assert outcome(command, path, 1) == expected
    assert started == [2]


def test_what_comes_before_damage_is_listed(with_bad_values, with_bad_blocks, started):
    for path, count in ((with_bad_values, 53), (with_bad_blocks, 51)):
        assert len(sbtool("world", "entities", path, "-j2", exit_code=3).stdout.splitlines()) == count


def test_twins_are_found_across_workers(sound, started):
    assert sbtool("check", sound, "-j2", exit_code=1).stdout.count("two entities have the unique id") == 20


def test_a_small_world_starts_no_worker(garden, monkeypatch):
    monkeypatch.delattr(parallel, "_results")

    for command in ("world dump", "world entities", "world tiles --count liquid", "check", "find torch"):
        sbtool(*command.split(), garden, "--jobs", 4)


def test_a_pipe_is_read_by_one_process(sound, started):
    piped = sbtool("world", "dump", "-", "-j2", stdin=sound.read_bytes())

    assert not started
    assert piped.stdout == sbtool("world", "dump", sound).stdout


@pytest.fixture
def spawning():
    before = multiprocessing.get_start_method()
    multiprocessing.set_start_method("spawn", force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


@pytest.mark.exhaustive
@pytest.mark.parametrize("command", [COMMANDS[number] for number in (0, 3, 8, 9, 10, 11)])
def test_spawned_workers_do_as_forked_ones(with_bad_values, started, spawning, command):
    assert outcome(command, with_bad_values, 2) == outcome(command, with_bad_values, 1)
    assert started == [2]


@pytest.mark.parametrize("how", [None, pytest.param("spawning", marks=pytest.mark.exhaustive)])
def test_a_build_is_parsed_and_judged_by_workers(request, sound, tmp_path, monkeypatch, how):
    dump, out = tmp_path / "a.json", tmp_path / "out.world"
    sbtool("world", "dump", sound, "-o", dump)
    refusal = sbtool("world", "build", dump, "-o", out, "-j1", exit_code=2).stderr
    started = request.getfixturevalue("started")
    if how:
        request.getfixturevalue(how)
    monkeypatch.setattr("sbtool.core.files.source.CHUNK_SIZE", 8000)
    monkeypatch.delattr(build, "_read_in_order")

    assert sbtool("world", "build", dump, "-o", out, "-j2", exit_code=2).stderr == refusal
    sbtool("world", "build", dump, "-o", out, "-j2", "--unchecked")

    assert started == [2, 2, 2]
    assert out.read_bytes() == sound.read_bytes()


def test_a_worker_refuses_a_file_that_has_changed(garden):
    with Source.open(garden) as source:
        reopen = source.reopener()
        with reopen() as again:
            assert again.read_all() == source.read_all()
    os.utime(garden, (1, 1))

    with pytest.raises(RefusedError, match="changed while"):
        reopen()
