"""The library's functions for Starbound's records: those of `sbtool sbvj`."""

from __future__ import annotations

from typing import Unpack

from sbtool.api.arguments import optional, to_name, to_output
from sbtool.api.calling import Options, run
from sbtool.core.files.source import PathName
from sbtool.ops.output import STDOUT
from sbtool.ops.result import Result
from sbtool.ops.starbound import sbvj

__all__ = ["sbvj_decode", "sbvj_encode"]


def sbvj_decode(
    file: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Give a player or another record as JSON."""
    return run(options, sbvj.decode, to_name(file), to_output(output, force))


def sbvj_encode(
    json: PathName,
    *,
    like: PathName | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Make a record from a file of its JSON. `like` restores the types and exact integers that jq drops."""
    original = optional(to_name, like)
    return run(options, sbvj.encode, to_name(json), original, to_output(output or STDOUT, force))
