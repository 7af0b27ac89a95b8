import os
import subprocess
import sys
import time

import pytest

from sbtool.core.errors import RefusedError
from sbtool.core.parallel import parallel_batches, parallel_map


def test_results_come_in_order():
    assert list(parallel_map(hex, range(1000), jobs=3)) == list(map(hex, range(1000)))


def test_an_error_comes_in_its_turn():
    results = parallel_map(int, ["1", "2", "x", "4"], jobs=2)

    assert [next(results), next(results)] == [1, 2]
    with pytest.raises(ValueError, match="'x'"):
        next(results)


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_error_of_a_stream_comes_after_all_that_is_before_it(jobs):
    results = parallel_batches(range, map(int, [*"32" * 10, "x"]), jobs, least=2)

    assert [next(results) for _ in range(50)] == [0, 1, 2, 0, 1] * 10
    with pytest.raises(ValueError, match="'x'"):
        next(results)


def slow_at_first(number):
    time.sleep(0.3 if number == 0 else 0)
    return [number]


def test_a_slow_batch_does_not_let_the_others_fill_memory():
    stream = iter(range(1000))

    assert next(parallel_batches(slow_at_first, stream, jobs=2, least=1)) == 0
    assert next(stream) < 12


def test_a_worker_that_dies_is_told():
    with pytest.raises(RefusedError, match="worker process was killed"):
        list(parallel_map(os._exit, [1, 1], jobs=2))


@pytest.mark.parametrize("start_method", ["spawn", None])
def test_leaving_early_is_quick_and_silent_even_in_the_middle_of_a_large_result(start_method):
    script = (
        "import multiprocessing\n"
        "from sbtool.core.parallel import parallel_map\n"
        f"multiprocessing.set_start_method({start_method!r})\n"
        "next(parallel_map(bytes, [20_000_000] * 40, jobs=2))"
    )

    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)

    assert (done.returncode, done.stderr) == (0, b"")


def where_and_twice(batch):
    return [(os.getpid(), batch * 2)]


def test_batches_and_answers_of_any_size_arrive_whole():
    batches = [bytes([number]) * size for number, size in enumerate([1, 200_000, 1, 1, 900_000, 5] * 8)]

    processes, results = zip(*parallel_batches(where_and_twice, batches, jobs=3, least=1), strict=True)

    assert list(results) == [batch * 2 for batch in batches]
    assert 2 <= len(set(processes)) <= 3


def die_elsewhere(parent):
    return [parent] if os.getpid() == parent else os._exit(1)


def test_a_worker_that_dies_holding_batches_is_told():
    with pytest.raises(RefusedError, match="worker process was killed"):
        list(parallel_batches(die_elsewhere, [os.getpid()] * 50, jobs=2, least=1))


def test_one_batch_is_done_however_many_jobs_there_are():
    assert list(parallel_batches(range, [3], jobs=4, least=1)) == [0, 1, 2]
