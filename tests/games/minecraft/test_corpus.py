import hashlib

import pytest

from sbtool.core.files.source import Source
from sbtool.core.tagged.snbt_read import parse_snbt
from sbtool.core.tagged.snbt_write import to_snbt
from sbtool.documents.detect import open_document
from sbtool.games.minecraft.documents import recognising as nbt
from tests.games.minecraft.helpers import dump, encode, payload
from tests.support import CORPUS, corpus_cases, needs_corpus

# Larger files are parsed and written, but not taken through text.
MOST_BYTES_AS_TEXT = 200_000


@pytest.mark.parametrize(("path", "expected"), corpus_cases("nbt", "nbt"))
def test_a_real_file_is_detected_and_written_back(path, expected):
    with open_document(path) as document:
        facts, written = document.summary(), document.file.payload()

    assert hashlib.sha256(written).hexdigest() == expected["payload_sha256"]
    for field in ("dialect", "compression", "root_name", "tags", "header_version", "roots", "trailing_bytes"):
        assert facts.get(field) == expected.get(field), field
    if len(written) <= MOST_BYTES_AS_TEXT:
        assert document.file.to_bytes() == path.read_bytes()
        assert dump(encode(dump(path.read_bytes(), "typed")), "raw") == written
        assert parse_snbt(to_snbt(document.file.value), "x") == document.file.value
        assert [finding for finding in document.check() if finding.severity == "fault"] == []


@pytest.mark.parametrize(("path", "expected"), corpus_cases("nbt", "region"))
def test_a_real_region_is_sound_and_its_chunks_are_written_back(path, expected):
    content = hashlib.sha256()
    with open_document(path) as document:
        for chunk in document.iter_chunks():
            content.update(chunk.payload)
            assert chunk.slot % 8 or chunk.file.payload() == chunk.payload
        faults = [finding for finding in document.check() if finding.severity == "fault"]

    assert (content.hexdigest(), faults) == (expected["content_sha256"], [])


@needs_corpus
@pytest.mark.parametrize("name", ["bigtest.snbt", "escapes.snbt", "level.dat.snbt"])
def test_real_snbt_is_read_without_a_warning(name):
    with open_document(CORPUS / "nbt" / name) as document:
        value = document.file.value

    assert document.warnings == []
    assert payload(parse_snbt(to_snbt(value), "x")) == payload(value)


@needs_corpus
@pytest.mark.parametrize("game", ["starmade", "starbound"])
def test_no_file_of_another_game_is_claimed(game):
    for path in (CORPUS / game).rglob("*"):
        if path.is_file():
            with Source.open(path) as source:
                assert nbt.recognise(source) is None, path
