"""A Tiled map as XML. Tiled goes by a file's ending, and takes .tmx and .xml for this form."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring, indent, tostring

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.values import Value

SUFFIXES = (".tmx", ".xml")

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_tmx(document: dict[str, Value]) -> bytes:
    """The XML of a map that is given in Tiled's JSON form, whose names XML mostly shares."""
    root = _element(None, "map", document, "type")
    for tile_set in document["tilesets"]:
        element = _element(root, "tileset", tile_set, "image", "imagewidth", "imageheight")
        size = {"width": tile_set["imagewidth"], "height": tile_set["imageheight"]}
        _element(element, "image", {"source": tile_set["image"], **size})
        for tile in tile_set["tiles"]:
            _element(element, "tile", tile)
    for layer in document["layers"]:
        if layer["type"] == "tilelayer":
            element = _element(root, "layer", layer, "type", "encoding", "compression", "data")
            packing = {name: layer[name] for name in ("encoding", "compression")}
            _element(element, "data", packing).text = layer["data"]
        else:
            element = _element(root, "objectgroup", layer, "type")
            for thing in layer["objects"]:
                SubElement(_element(element, "object", thing, "point"), "point")
    indent(root, " ")
    return bytes(tostring(root, "UTF-8", xml_declaration=True)) + b"\n"


def verify_tmx(source: Source) -> None:
    try:
        fromstring(source.read_all())
    except ParseError as error:
        raise FormatError(source.name, None, f"not XML: {error}") from None


def _element(parent: Element | None, tag: str, facts: dict[str, Value], *left_out: str) -> Element:
    """Make an element with the scalars of `facts` as its attributes, and with its properties."""
    attributes = {
        name: _text(value)
        for name, value in facts.items()
        if name not in left_out and type(value) is not list
    }
    element = Element(tag, attributes) if parent is None else SubElement(parent, tag, attributes)
    if facts.get("properties"):
        properties = SubElement(element, "properties")
        for each in facts["properties"]:
            _element(properties, "property", each)
    return element


def _text(value: Value) -> str:
    return _NOT_IN_XML.sub("\ufffd", str(int(value) if isinstance(value, bool) else value))
