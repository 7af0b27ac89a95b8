"""Ways into a file, past the compression and checksums at which nearly every mutation would stop.

A layer is a function of a file's bytes that yields `(name, inner bytes, wrap)`, where `wrap` makes the file
again around other inner bytes.
"""

import gzip
import io
import zipfile
from pathlib import Path

from fuzz.harness import OUT, Case, run
from sbtool.core.errors import SbtoolError
from tests.samples.starmade import zipped


def cases(file, actions, *layers):
    """A case for the whole of a sample file, and one for all that each layer finds in it."""
    data = Path(file).read_bytes()
    found = [("", data, bytes), *(inner for layer in layers for inner in layer(data))]
    return [Case(Path(file), name, seed, wrap, actions) for name, seed, wrap in found]


def parts_of(parts, build):
    """What a layer yields for a container of `parts`, which `build` makes from such a dict."""
    for name, seed in parts.items():
        yield str(name), seed, lambda data, name=name: build(parts | {name: data})


def within(outer, inner):
    def layer(data):
        for outer_name, middle, wrap_outer in outer(data):
            for name, seed, wrap in inner(middle):
                yield f"{outer_name}, {name}", seed, lambda data, a=wrap_outer, b=wrap: a(b(data))

    return layer


def gzip_payload(data):
    yield "inflated", gzip.decompress(data), lambda payload: gzip.compress(payload, 6, mtime=0)


def zip_members(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return parts_of({name: archive.read(name) for name in archive.namelist()}, zipped)


def as_text(dump, encode):
    """The file as JSON. Mutating that gives well-formed files that hold the wrong values."""

    def layer(data):
        yield "values", converted(dump, data), lambda text: converted(encode, text)

    return layer


def converted(command, data):
    """What a command makes of `data`."""
    OUT.mkdir(exist_ok=True)
    (OUT / "given").write_bytes(data)
    outcome = run(f"{command} FILE -o out/made --force", OUT / "given")
    if outcome.exit_code:
        raise SbtoolError(outcome.stderr)
    return (OUT / "made").read_bytes()
