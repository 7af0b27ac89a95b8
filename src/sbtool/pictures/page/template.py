"""Filling the page's template. All that comes from a save goes in as JSON, which the script shows as text."""

from __future__ import annotations

import hashlib
import re
from importlib import resources

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written, write_file
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.json.write import dumps, to_base64
from sbtool.core.values import Value

_SCRIPTS = ("world.js", "camera.js", "view.js", "panels.js")
_SLOT = re.compile(rb"\{\{(\w+)\}\}")
_DATA = re.compile(rb'<script id="data" type="application/json">([^<]*)</script>')


def write_map_page(destination: Destination, data: dict[str, Value]) -> Written:
    """`data` is what the scripts know as `world`."""
    script = b"".join(map(_resource, _SCRIPTS))
    fillings = {
        b"style": _resource("map.css"),
        b"script": script,
        b"digest": to_base64(hashlib.sha256(script).digest()).encode(),
        # Without a "<", no text can end the element that holds it.
        b"data": dumps(data).replace(b"<", rb"\u003c"),
    }
    return write_file(
        destination, _SLOT.sub(lambda slot: fillings[slot[1]], _resource("map.html")), read_data
    )


def read_data(page: Source) -> Value:
    """What a page knows of its world."""
    found = _DATA.search(page.read_all())
    if found is None:
        raise FormatError(page.name, None, "the page holds no map")
    return read_json(Source.from_bytes(found[1], page.name))


def _resource(name: str) -> bytes:
    # Read as text, since a browser hashes the script with plain line ends whatever a checkout gave it.
    return resources.files(__package__).joinpath(name).read_text("utf-8").encode()
