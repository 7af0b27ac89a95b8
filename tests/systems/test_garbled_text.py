"""What Windows PowerShell 5.1 makes of `sbtool dump hero.player > hero.json`."""

from pathlib import Path

import pytest

from tests.support import sbtool


def dump_named(name):
    return sbtool("dump", "hero.player").stdout.replace("Zoë", name)


def redirected(text, code_page="cp437"):
    return text.encode().decode(code_page).replace("\n", "\r\n").encode("utf-16")


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        *((name, page) for name in ("Zoë", "Иван", "旅人", "a🙂") for page in ("cp437", "cp850", "cp866")),
        ("Żółw", "cp852"),
        ("Zoë", "cp1252"),
        ("旅人", "cp936"),
    ],
)
def test_encoding_it_warns_once(name, code_page):
    Path("hero.json").write_bytes(redirected(dump_named(name), code_page))

    result = sbtool("sbvj", "encode", "hero.json", "-o", "new.player")

    assert result.stderr.count("warning: hero.json: ") == 1
    assert "with -o" in result.stderr


@pytest.mark.parametrize(
    "name", ["Zoë", "так сад", "Иван", "旅人", "Größe", "┌─┐", "Ελένη", "déjà… «été»", "한글"]
)
def test_sound_utf16_gets_no_warning(name):
    Path("hero.json").write_bytes(dump_named(name).encode("utf-16"))

    assert "warning" not in sbtool("sbvj", "encode", "hero.json", "-o", "new.player").stderr


def test_utf8_is_taken_at_its_word():
    Path("hero.json").write_bytes(dump_named("Zo├½").encode())

    assert "warning" not in sbtool("sbvj", "encode", "hero.json", "-o", "new.player").stderr


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("set hero.player identity.name - --from-file", "Zoë"),
        ("set hero.player --patch -", '[{"op": "add", "path": "/a", "value": "Zoë"}]'),
        ("nbt encode - -o new.dat", '{name: "Zoë"}'),
    ],
)
def test_every_text_that_gets_stored_is_looked_at(line, text):
    assert '"├½" looks like a garbled "ë"' in sbtool(*line.split(), stdin=redirected(text)).stderr
