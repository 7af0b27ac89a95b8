import pytest

from sbtool.core.files.safe_batch import FileBatch, map_in_threads
from tests.saves.support import tree


def test_only_what_was_moved_stays(tmp_path):
    with FileBatch() as batch:
        names = [batch.stage(tmp_path / "x", [b"%d" % number]) for number in range(100)]
        batch.sync()
        batch.move(names[7], str(tmp_path / "kept"))

    assert tree(tmp_path) == {"kept": b"7"}


def test_threads_keep_the_order_and_pass_an_error_on():
    assert map_in_threads(str, range(50)) == [str(number) for number in range(50)]
    with pytest.raises(ZeroDivisionError):
        map_in_threads(lambda number: 1 / number, range(-5, 5))
