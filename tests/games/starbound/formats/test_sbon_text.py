"""Binary JSON that is spelt at once gives the text, and the errors, of reading it and writing that."""

import orjson
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.sbon_text import SbonTranscoder
from tests.compiled.outcomes import damaged, outcome, write_sbon
from tests.games.starbound.formats.test_sbvj import keys, values
from tests.games.starbound.spelling import as_general, as_spelt

USUAL = {
    "numbers": [0, -1, 9, 10, -100, (1 << 63) - 1, -(1 << 63), 0.0, -0.0, 0.1, 1e22, 5e-324],
    "a": {"a": None, "b": [True, False, [], {}, [[1]]]},
    "b": 'é😀 "\\\n\x1f\x7f',
    "": "x" * 130,
}


@pytest.mark.parametrize("indent", [False, True])
def test_a_usual_map_is_spelt_and_outlined(indent):
    speller = SbonTranscoder(1000, ["b", "missing"], b"\n" if indent else b"")

    text = speller.read(SbonReader(write_sbon(USUAL), "x"))

    assert isinstance(text, orjson.Fragment)
    assert orjson.dumps(text) == orjson.dumps(USUAL, option=orjson.OPT_INDENT_2 * indent)
    assert speller.outlines == [{"b": USUAL["b"]}]


@given(st.dictionaries(keys, values, max_size=4), st.booleans())
def test_any_map_gives_the_same_text(members, indent):
    assert as_spelt(write_sbon(members), indent) == as_general(write_sbon(members), indent)


def test_any_damage_gives_the_same_text_or_error():
    repeated_key, padded_count, odd_flag = b"\7\2\1a\1\1a\4\2", b"\7\x80\1\1a\1", b"\7\1\1a\3\2"
    for data in (repeated_key, padded_count, odd_flag, *damaged(write_sbon(USUAL))):
        assert outcome(as_spelt, data) == outcome(as_general, data)


@pytest.mark.parametrize("members", [{"a": "x" * 5000}, {str(number): 0 for number in range(513)}])
def test_what_does_not_fit_is_read_as_ever(members):
    assert SbonTranscoder(5000).read(SbonReader(write_sbon(members), "x")) == members


@pytest.mark.parametrize(("limit", "passing"), [("SBTOOL_MAX_DEPTH", 5), ("SBTOOL_MAX_VALUES", 25)])
def test_the_limits_hold(monkeypatch, limit, passing):
    data = write_sbon(USUAL)

    monkeypatch.setenv(limit, str(passing))
    assert as_spelt(data) == as_general(data)
    monkeypatch.setenv(limit, str(passing - 1))
    assert outcome(as_spelt, data).startswith("LimitError")
