"""The library's functions for Starbound's records: those of `sbtool sbvj`."""

from __future__ import annotations

import os
from typing import Unpack

from sbtool.api.calling import Options, run, to_output
from sbtool.core.files.source import PathName
from sbtool.ops.output import STDOUT
from sbtool.ops.result import Result
from sbtool.ops.starbound import sbvj

__all__ = ["sbvj_decode", "sbvj_encode"]


def sbvj_decode(
    file: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Give a player or another record as JSON."""
    return run(options, sbvj.decode, os.fspath(file), to_output(output, force))


def sbvj_encode(
    json: PathName,
    *,
    like: PathName | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Make a record from a file of its JSON. `like` restores the types and exact integers that jq drops."""
    original = None if like is None else os.fspath(like)
    return run(options, sbvj.encode, os.fspath(json), original, to_output(output or STDOUT, force))
