"""Seeded changes to a file. They know bytes and JSON, and nothing of any game's format."""

import contextlib
import copy
import json
import re

EDGES = (0, 1, 2, 32, 127, 128, 255, 256, 2**15, 2**16 - 1, 2**24, 2**31 - 1, 2**31, 2**32 - 1, 2**63, -1, -2)
ODD_VALUES = (
    *EDGES,
    *(-(2**31), -(2**63), 2**64, 10**400, 0.5, -0.0, 1e30, -1e308, float("nan"), float("inf")),
    *(None, True, False, [], {}, [[]], [None], [0, 0], [1e30, -1e30], [1, "a"], {"": None}),
    *(
        "",
        "0",
        "-1",
        "a",
        "NaN",
        "ff",
        "AA==",
        "/",
        "-",
        "..",
        "\0",
        "\x1b[2J\n",
        "\ud800",
        "\udc80",
        "²",
        "😀",
    ),
    *("9" * 5000, "x" * 70_000),
)
PIECES = (
    *(bytes([mark]) for mark in b"{}[](),:;.\"'\\/*-+_~#\n\r\0\x80\xff"),
    *(
        b"//",
        b"/*",
        b"*/",
        b"\\u",
        b"\\ud800",
        b"\\U",
        b"\\x",
        b"\\N{",
        b"0x",
        b"e999",
        b"[I;",
        b"\xef\xbb\xbf",
    ),
    *(b"\xc0\x80", b"\xed\xa0\x80", "²".encode(), "\u2028".encode(), b"9" * 5000, b"[" * 3000),
)
_NOT_PADDING = re.compile(rb"[^\0\xff]")


def mutate(data, random):
    for _ in range(random.choice((1, 1, 2, 4))):
        data = _mutate_once(data, random)
    return data


def truncations(data, count):
    """The longest prefix, and `count` evenly spread ones."""
    return [data[:-1], *(data[: len(data) * step // (count + 1)] for step in range(1, count + 1))]


def _mutate_once(data, random):
    if data.startswith((b"{", b"[")) and random.random() < 0.85:
        with contextlib.suppress(ValueError, RecursionError):
            return json.dumps(_mutate_value(json.loads(data), random), separators=(",", ":")).encode()
    return _mutate_bytes(data, random)


def _mutate_value(value, random):
    holder = [value]
    places = list(_places(holder))
    container, key = random.choice(places)
    other_container, other_key = random.choice(places)
    other = copy.deepcopy(other_container[other_key])
    odd = copy.deepcopy(random.choice(ODD_VALUES))
    change = random.randrange(8)
    if change == 0 and container is not holder:
        del container[key]
    elif change == 1 and isinstance(container, list):
        container.append(container[key])
    elif change == 1:
        container[str(random.choice((other_key, odd)))] = container[key]
    else:
        container[key] = other if change in (2, 3) else odd
    return holder[0]


def _places(container):
    # The items of a long list are all alike, and would crowd out the rest.
    for key in container if isinstance(container, dict) else range(min(len(container), 12)):
        yield container, key
        if isinstance(container[key], dict | list):
            yield from _places(container[key])


def _mutate_bytes(data, random):
    start, size = _pick_offset(data, random), random.choice((1, 1, 2, 4, 4, 8))
    number = (random.choice(EDGES) % 256**size).to_bytes(size, random.choice(("big", "little")))
    nudged = bytes((byte + random.randint(-4, 4)) % 256 for byte in data[start : start + 1])
    elsewhere = _pick_offset(data, random)
    new, replaced = random.choice(
        (
            (number, size),
            (nudged, 1),
            (random.randbytes(size), size),
            (random.choice(PIECES), random.randrange(2)),
            (data[elsewhere : elsewhere + 4 * size], random.choice((0, 4 * size))),
            (b"", size),
        )
    )
    return data[:start] + new + data[start + replaced :]


def _pick_offset(data, random):
    """Databases and regions are mostly padding, so aim near something else, and often at the header."""
    offset = random.randrange(min(len(data), random.choice((64, len(data), len(data), len(data)))) + 1)
    found = _NOT_PADDING.search(data, offset)
    return max(found.start() + random.randint(-3, 12), 0) if found and found.start() > offset + 8 else offset
