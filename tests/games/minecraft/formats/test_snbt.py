import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbtool.core.errors import FormatError
from sbtool.core.tagged import tags
from sbtool.core.tagged.snbt_read import parse_snbt, parse_snbt_at
from sbtool.core.tagged.snbt_write import to_snbt
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Byte, Float, Long, Short
from tests.games.minecraft.helpers import compounds, dump, encode, payload
from tests.support import sbtool

MEANINGS = [
    ("0b", Byte(0)),
    ("0b1", 1),
    ("TRUE", Byte(1)),
    ("240ub", Byte(-16)),
    ("-16sb", Byte(-16)),
    ("0x1b", 27),
    ("0x1ub", Byte(1)),
    ("0xFFFFFFFF", -1),
    ("-0x1si", -1),
    ("1__000", 1000),
    ("5i", 5),
    ("+5S", Short(5)),
    ("- 5 L", Long(-5)),
    ("1e3", 1000.0),
    ("1.", 1.0),
    (".5f", Float(0.5)),
    ("007d", 7.0),
    ("stone", "stone"),
    (r'"\s\x41\u00e9\U0001F600\ud83d\ude00\N{Snowman}"', " Aé😀😀☃"),
    ("'a\"\\'\nb'", "a\"'\nb"),
    ("bool(5)", Byte(1)),
    ('uuid("00000001-0000-0002-0000-0003ffffffff")', Array.of(tags.INT_ARRAY, [1, 2, 3, -1])),
    ("[L;1,2b,]", Array.of(tags.LONG_ARRAY, [1, 2])),
    ("[B; 1, 0xFF]", Array.of(tags.BYTE_ARRAY, [1, -1])),
    ("[B;0b1,1b]", Array.of(tags.BYTE_ARRAY, [1, 1])),
    ("[B]", ["B"]),
    ('[1,"a",{b:2}]', [{"": 1}, {"": "a"}, {"b": 2}]),
    ("{ 1a : 1 , 'b c' : [ ] , }", {"1a": 1, "b c": []}),
]
MISTAKES = [
    ("{\n  a: 128b}", "line 2, column 6: 128b is outside the byte range, -128 to 127"),
    ("2147483648", "outside the int range"),
    ("-0x1", "outside the unsigned int range"),
    ("9" * 5000, "outside the int range"),
    ("1e39f", "does not fit a 32-bit float"),
    ("1e999", "too large"),
    ("[B;1s]", "column 4: this byte_array holds integers"),
    ("[B;1b,128b]", "column 7: 128b is outside the byte range"),
    ("[I;1.5]", "holds integers"),
    ('{a:"\\q"}', "column 5: unknown escape"),
    ('"\\UFFFFFFFF"', "unknown escape"),
    ('{a:"open}', "column 4: this string has no closing quote"),
    ("{a:1 b:2}", "column 6: expected ',' or '}', found 'b'"),
    ("{id:minecraft:stone}", "column 14: expected ',' or '}', found ':'"),
    ("[1,,]", "expected a value"),
    ("{a:1} x", "expected the end of the text"),
    ("", "found the end"),
    ('uuid("nope")', "uuid"),
    ("[" * 513, "column 513: nested deeper than 512"),
    ("bool(" * 5000, "nested deeper"),
]


@pytest.mark.parametrize(("text", "value"), MEANINGS)
def test_both_grammars_are_read(text, value):
    assert payload(parse_snbt(text, "x")) == payload(value)


@pytest.mark.parametrize(("text", "problem"), MISTAKES, ids=[text[:20] for text, _ in MISTAKES])
def test_mistakes_are_placed_and_named(text, problem):
    with pytest.raises(FormatError) as caught:
        parse_snbt(text, "x")

    assert problem in str(caught.value)


def test_a_word_that_only_starts_like_a_number_is_a_string_with_a_warning():
    result = sbtool("nbt", "encode", "-", "-o", "-", stdin="{v: 1.2.3, agent: 007}")

    assert gzip.decompress(result.stdout_bytes) == payload({"v": "1.2.3", "agent": "007"})
    assert "line 1, column 5: 1.2.3 is not a number" in result.stderr


def test_a_value_inside_other_text_tells_where_it_ends():
    assert parse_snbt_at("Items[{Slot:0b}].id", 6, "x") == ({"Slot": 0}, 15)


def test_output_is_spelt_as_the_game_spells_it():
    text = """{b:1b,l:[1L],f:0.1f,d:1.0E-7d,a:[B;1B,-2B],"1x":'say "hi"\\n',"true":[{t:"a"},""]}"""

    assert to_snbt(parse_snbt(text, "x")) == text


@given(compounds(fits_snbt=True), st.booleans())
def test_any_value_survives_snbt(value, indent):
    assert payload(parse_snbt(to_snbt(value, indent), "x")) == payload(value)


@pytest.mark.parametrize(
    "items", [[{"": "a"}, {"": "b"}], [{"": {"a": 1}}, {"": 1}], [{"": {"": 1}}, {"": 1}]]
)
def test_wrappers_survive_even_where_the_game_would_not_have_made_them(items):
    assert parse_snbt(to_snbt(items), "x") == items


@given(st.text("{}[]:;,\"'\\ BIL01xbu.e-_()", max_size=14))
def test_any_text_gives_a_value_or_a_format_error(text):
    try:
        value = parse_snbt(text, "x")
    except FormatError as error:
        assert "column" in str(error)
    else:
        assert payload(value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_text_from_windows_reads_the_same(encoding):
    assert gzip.decompress(encode('{\r\n  name: "é"\r\n}\r\n'.encode(encoding))) == payload({"name": "é"})


def test_several_roots_stay_several():
    data = payload({"a": 1}) + payload({"b": 2})

    assert encode(dump(data, "snbt"), "--compression", "none") == data
