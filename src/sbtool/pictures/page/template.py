"""Filling the page's template. All that comes from a save goes in as JSON, which the script shows as text."""

from __future__ import annotations

import hashlib
import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from importlib import resources

from PIL import Image

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.core.json.write import dumps, to_base64
from sbtool.core.values import Value

_SCRIPTS = ("world.js", "camera.js", "view.js", "area.js", "panels.js")
_SLOT = re.compile(rb"\{\{(\w+)\}\}")


def write_map_page(
    destination: Destination, blobs: Iterable[bytes], describe: Callable[[], dict[str, Value]]
) -> Written:
    """The scripts know what `describe` gives, with the `blobs`, as `world`.

    `describe` is called after the last blob is written, so a large map is never in memory whole.
    """
    script = b"".join(map(_resource, _SCRIPTS))
    fillings = {
        b"style": _resource("map.css"),
        b"script": script,
        b"digest": to_base64(hashlib.sha256(script).digest()).encode(),
    }
    halves = _resource("map.html").split(b"{{data}}")
    head, tail = (_SLOT.sub(lambda slot: fillings[slot[1]], half) for half in halves)
    sent = hashlib.sha256()

    def pieces() -> Iterator[bytes]:
        for piece in itertools.chain([head], _data(blobs, describe), [tail]):
            sent.update(piece)
            yield piece

    def verify(page: Source) -> None:
        found = hashlib.sha256()
        for piece in page.chunks():
            found.update(piece)
        if found.digest() != sent.digest():
            raise FormatError(page.name, None, "it differs from what was written")

    return write_file(destination, pieces(), verify)


def png_blob(picture: Image.Image) -> bytes:
    file = io.BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()


def _data(blobs: Iterable[bytes], describe: Callable[[], dict[str, Value]]) -> Iterator[bytes]:
    yield b'{"blobs":['
    for index, blob in enumerate(blobs):
        yield (b"," if index else b"") + dumps(to_base64(blob))
    # Without a "<", no text can end the element that holds it.
    yield b"]," + dumps(describe()).removeprefix(b"{").replace(b"<", rb"\u003c")


def _resource(name: str) -> bytes:
    # Read as text, since a browser hashes the script with plain line ends whatever a checkout gave it.
    return resources.files(__package__).joinpath(name).read_text("utf-8").encode()
