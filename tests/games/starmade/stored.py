"""Stored bytes put together by hand, so that the readers are not tested against their own writers."""

import struct

from tests.support import sbtool, sbtool_json


def pack(fields, *values):
    return struct.pack(f">{fields}", *values)


def utf(text):
    raw = text if isinstance(text, bytes) else text.encode()
    return pack("H", len(raw)) + raw


def tag(code, payload=b"", name=None):
    return pack("b", -code) + payload if name is None else pack("b", code) + utf(name) + payload


def struct_tag(*children, name=None):
    return tag(13, b"".join(children) + b"\0", name)


def tag_file(*children, name="root"):
    return b"\0\0" + struct_tag(*children, name=name)


def encoded(text):
    return sbtool("starmade", "encode", "-", "-o", "-", stdin=text).stdout_bytes


def dump_that_encodes_back(data):
    """The dump of `data`, which is told by its content alone and must survive the trip."""
    assert encoded(sbtool("starmade", "dump", "-", stdin=data).stdout_bytes) == data
    return sbtool_json("starmade", "dump", "-", stdin=data)


def inspect(path, *options, **expected):
    return sbtool_json("starmade", "inspect", path, "--json", *options, **expected)


def blocks(path, *options, **expected):
    return sbtool_json("starmade", "blocks", path, "--json", *options, **expected)
