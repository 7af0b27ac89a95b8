import json
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbtool.documents.diff import aligning
from sbtool.documents.diff.aligning import pair_by_order
from tests.support import calls_made, sbtool, sbtool_json


def noise(count, kinds, seed=1):
    return random.Random(seed).choices(range(kinds), k=count)


LISTS = {
    "distinct": lambda count: list(range(count)),
    "equal": lambda count: [0] * count,
    "alternating": lambda count: [0, 1] * (count // 2),
    "periodic": lambda count: [index % 7 for index in range(count)],
    "noise": lambda count: noise(count, 2),
    "objects": lambda count: [{"kind": index % 2, "size": index % 2} for index in range(count)],
}
short_lists = st.lists(st.integers(0, 3), max_size=24)


def rows_of(old, new):
    for name, items in (("old.json", old), ("new.json", new)):
        Path(name).write_text(json.dumps(items), "utf-8")
    result = sbtool("diff", "old.json", "new.json", "--json", exit_code=int(old != new))
    return json.loads(result.stdout)


def with_rows_applied(old, rows):
    """A removed item is named by its old index, and the others by their new one."""
    by_kind = {kind: {} for kind in ("added", "removed", "changed")}
    for row in rows:
        by_kind[row["change"]][int(row["path"].strip(".[]"))] = row
    items = [item for index, item in enumerate(old) if index not in by_kind["removed"]]
    for index, row in sorted(by_kind["added"].items()):
        items.insert(index, row["new"])
    for index, row in by_kind["changed"].items():
        assert items[index] == row["old"]
        items[index] = row["new"]
    return items


def edits(old, new):
    pairing = pair_by_order(old, new)
    for side, items in enumerate((old, new)):
        assert [pair[side] for pair in pairing if pair[side] is not None] == list(range(len(items)))
    return sum(None in (first, second) or old[first] != new[second] for first, second in pairing)


def fewest_edits(old, new):
    row = list(range(len(new) + 1))
    for count, item in enumerate(old, 1):
        above, row = row, [count]
        for index, other in enumerate(new):
            row.append(min(row[-1] + 1, above[index + 1] + 1, above[index] + (item != other)))
    return row[-1]


@settings(max_examples=60)
@given(short_lists, short_lists)
def test_the_rows_turn_one_list_into_the_other_and_are_the_fewest(old, new):
    rows = rows_of(old, new)

    assert with_rows_applied(old, rows) == new
    assert len(old) == len(new) or len(rows) == fewest_edits(old, new)


@pytest.mark.parametrize("kinds", [2, 5, 40, 1000])
def test_the_rows_are_right_where_the_best_are_not_searched_for(kinds, monkeypatch):
    monkeypatch.setattr(aligning, "_EDITS_SEARCHED", 1)
    monkeypatch.setattr(aligning, "_EDITS_IN_A_STRIDE", 3)
    monkeypatch.setattr(aligning, "_ANCHOR_WIDTHS", (1, 4))
    for seed in range(10):
        old, new = noise(60 + seed, kinds, seed), noise(90 - 7 * seed, kinds, -seed - 50)

        assert with_rows_applied(old, rows_of(old, new)) == new


def test_dropping_the_first_and_changing_the_last_of_20000_gives_two_rows():
    old = list(range(20_000))

    rows = rows_of(old, [*old[1:-1], -1])

    assert [(row["change"], row["path"]) for row in rows] == [("removed", "[0]"), ("changed", "[19998]")]
    assert sbtool_json("get", "new.json", rows[1]["path"], "--json") == -1


@pytest.mark.parametrize("kind", LISTS)
def test_so_it_does_in_a_repetitive_list(kind):
    old = LISTS[kind](5000)

    assert edits(old, [*old[1:-1], "other"]) == 2
    assert edits(old, [*old[1:-1], old[-2]]) <= 2


@pytest.mark.parametrize("kind", LISTS)
def test_many_scattered_edits_give_about_a_row_each(kind):
    old = LISTS[kind](4000)
    new = ["other" if index % 40 == 20 else item for index, item in enumerate(old) if index % 40 or not index]

    assert edits(old, new) <= 199 * 1.05


@pytest.mark.parametrize("kind", ["distinct", "noise"])
def test_a_long_insertion_between_other_edits_shifts_nothing(kind):
    old = LISTS[kind](3000)

    assert edits(old, ["first", *old[1:1000], *noise(700, 2, seed=2), *old[1000:-1]]) <= 702


def test_an_object_that_is_still_there_is_not_taken_for_a_changed_one():
    old, new = ([{"name": name} for name in names] for names in ("abck", "kdefg"))

    assert (3, 0) in pair_by_order(old, new)


@pytest.mark.parametrize("kind", LISTS)
def test_work_grows_with_the_length_alone(kind):
    def work(count):
        old = LISTS[kind](count)
        new = [old[index] for index in noise(count * 3 // 4, count, seed=3)]
        return calls_made(lambda: pair_by_order(old, new))

    assert work(2400) < 12 * work(300)
