import json
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbtool.core.values import unpack_f64
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.sbon import SbonReader, encode_vlq
from tests.samples.starbound import HERO_UUID, write_player
from tests.support import sbtool, sbtool_json

HEAD = b"SBVJ01\x01T\x01\0\0\0\x07"
TRAILER = b"\0\0\0\x01\x01\x0bsubVersions\x07\x01\x03mod\x04\x04"

texts = st.binary(max_size=8).map(lambda raw: raw.decode("utf-8", "surrogateescape")) | st.text(max_size=8)
keys = texts | st.sampled_from(["$float", "$$float"])
scalars = (
    st.none()
    | st.booleans()
    | st.integers(-(2**63), 2**63 - 1)
    | st.binary(min_size=8, max_size=8).map(unpack_f64)
    | st.floats().map(lambda number: unpack_f64(struct.pack(">d", number)))
    | texts
)
values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(keys, inner, max_size=3)
)


def decode(data, **options):
    return sbtool("sbvj", "decode", "-", stdin=data, **options)


def encode(text, **options):
    return sbtool("sbvj", "encode", "-", "-o", "-", stdin=text, **options)


def content_bytes(text):
    return encode(f'{{"id": "T", "version": 7, "content": {text}}}').stdout_bytes.removeprefix(HEAD)


@pytest.mark.parametrize(("number", "stored"), [(0, "00"), (127, "7f"), (128, "8100"), (418, "8322")])
def test_vlq_puts_the_most_significant_group_first(number, stored):
    assert encode_vlq(number).hex() == stored
    assert SbonReader(bytes.fromhex(stored), "x").vlq() == number


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("null", "01"),
        ("600.0", "024082c00000000000"),
        ("600", "048930"),
        ("-1", "0401"),
        ("-9223372036854775808", "0481ffffffffffffffff7f"),
        ("true", "0301"),
        ('"é"', "0502c3a9"),
        ('{"$float":"-inf"}', "02fff0000000000000"),
        ('{"$float":"nan:fff8000000000000"}', "02fff8000000000000"),
        ('{"$$float":"inf"}', "07010624666c6f61740503696e66"),
        ("1.0e-7", "023e7ad7f29abcaf48"),
    ],
)
def test_values_have_one_spelling_in_each_direction(text, stored):
    assert content_bytes(text).hex() == stored
    assert f'"content":{text}' in "".join(decode(HEAD + bytes.fromhex(stored)).stdout.split())


@given(values)
def test_any_record_survives_decode_and_encode(value):
    original = sbvj.encode(Record("T", 7, value))

    assert encode(decode(original).stdout_bytes).stdout_bytes == original


@pytest.mark.parametrize(
    "original",
    [
        HEAD + b"\x01" + TRAILER,
        HEAD + b"\x01" + TRAILER + b"junk",
        HEAD + b"\x01junk",
        b"SBVJ01\x01T\x00\x01",
        HEAD + b"\x06\x03\x00\x03\xf0\x04\x80\x02",
        HEAD + b"\x07\x02\x01a\x04\x02\x01a\x04\x04",
        b"SBCCV1\0\0\x01\xa8\x03abcjunk",
    ],
    ids=[
        "trailer",
        "trailer and junk",
        "junk",
        "no version",
        "odd spellings",
        "repeated key",
        "before SBVJ01",
    ],
)
def test_unusual_files_come_back_byte_for_byte(original):
    assert encode(decode(original).stdout_bytes).stdout_bytes == original


def test_an_ordinary_record_has_only_the_keys_of_the_games_own_dump():
    assert json.loads(decode(HEAD + b"\x01").stdout) == {"id": "T", "version": 7, "content": None}
    assert json.loads(decode(HEAD + b"\x01" + TRAILER).stdout)["subVersions"] == {"mod": 2}


def test_an_edit_wins_over_the_kept_odd_spelling():
    record = json.loads(decode(HEAD + b"\x03\xf0").stdout)

    assert encode(json.dumps({**record, "content": False})).stdout_bytes == HEAD + b"\x03\x00"


def test_encode_takes_the_games_dialect():
    text = '[1., /* a */ "http://x\ny", // b\n -inf]'

    assert content_bytes(text) == content_bytes('[1.0, "http://x\\ny", {"$float": "-inf"}]')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"id": "T", "version": 7}', 'the key "content" is missing'),
        ('{"id": "T", "version": -1, "content": 1}', "version: -1 is outside"),
        (
            '{"id": "T", "version": 7, "content": {"a": [9223372036854775808]}}',
            "content.a[0]: 9223372036854775808",
        ),
        ('{"id": "T", "version": 7, "content": "\\ud800"}', "lone surrogate U+D800"),
        ('{"id": "T",\n "version" 7}', "line 2, column 12"),
    ],
)
def test_encode_says_what_is_wrong_and_writes_nothing(text, message, tmp_path):
    result = sbtool("sbvj", "encode", "-", "-o", tmp_path / "out", stdin=text, exit_code=3)

    assert message in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_decode_names_file_and_offset_when_truncated(tmp_path):
    save = tmp_path / "hero.player"
    save.write_bytes(b"SBVJ01\x0cPla")

    result = sbtool("dump", save, exit_code=3)

    assert result.stdout == ""
    assert result.stderr == f"sbtool: {save}: offset 0x6: string needs 12 bytes, 3 left\n"


def test_every_prefix_of_a_player_is_refused(tmp_path):
    data = write_player(tmp_path / "hero.player").read_bytes()

    for size in range(len(data)):
        assert "offset 0x" in decode(data[:size], exit_code=3).stderr


def test_nesting_works_up_to_the_limit_and_no_further():
    deepest = HEAD + b"\x06\x01" * 512 + b"\x01"

    assert encode(decode(deepest).stdout_bytes).stdout_bytes == deepest
    assert "deeper than 512" in decode(HEAD + b"\x06\x01" * 100_000, exit_code=3).stderr


def test_a_count_beyond_the_data_is_refused_at_once():
    assert "list claims 268435455 items" in decode(HEAD + b"\x06\xff\xff\xff\x7f", exit_code=3).stderr


def test_info_tells_who_a_character_is(tmp_path):
    save = write_player(tmp_path / "no-extension")

    facts = sbtool_json("info", save, "--json")

    assert (facts["name"], facts["species"], facts["money"], facts["uuid"]) == (
        "Hero",
        "avian",
        1250,
        HERO_UUID,
    )
    assert "10 h 10 min" in sbtool("info", save).stdout


def test_a_first_beta_player_shows_who_it_is_and_cannot_be_renamed():
    payload = b"\x01" + bytes.fromhex(HERO_UUID) + b"\x03Ada\x05human\x01"
    record = json.loads(decode(b"SBPFV1.1\0\0\x01\xa8" + bytes([len(payload)]) + payload).stdout)

    assert (record["format"], record["version"], record["name"]) == ("SBPFV1.1", 424, "Ada")
    assert "cannot be edited" in encode(json.dumps({**record, "name": "Bea"}), exit_code=3).stderr
