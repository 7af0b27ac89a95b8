"""StarMade's blueprints, entities and templates: a function for each command of `sbtool starmade`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import Any, Unpack

from sbtool.api.calling import Options, rows, run, to_output, value
from sbtool.core.files.source import PathName
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.ops.starmade import drawing, files
from sbtool.ops.views import DEFAULT_SIZE

__all__ = ["blocks", "dump", "encode", "export", "inspect", "render"]


def inspect(path: PathName, *, config: PathName | None = None, **options: Unpack[Options]) -> dict[str, Any]:
    """Describe a blueprint, entity, template, region file or sector export."""

    def details(ctx: Context) -> dict[str, Any]:
        with files.inspect(ctx, os.fspath(path), config) as (_, found):
            return found

    return dict(value(options, details))


def blocks(
    path: PathName,
    *,
    id: int | str | Sequence[int | str] = (),
    box: Sequence[int] | None = None,
    orientation: int | Sequence[int] = (),
    active: bool | None = None,
    docks: bool = False,
    placed: bool = False,
    entity: str | None = None,
    count: str | None = None,
    config: PathName | None = None,
    **options: Unpack[Options],
) -> Iterator[dict[str, Any]]:
    """List the blocks of a build, or count them by `id`, `orientation`, `hit_points` or `active`."""
    ids = [str(each) for each in ([id] if isinstance(id, int | str) else id)]
    filters = ids, box, [orientation] if isinstance(orientation, int) else orientation, active
    return rows(options, files.blocks, os.fspath(path), *filters, docks, placed, entity, count, config)


def dump(
    path: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Give all of a file or blueprint as JSON."""
    return run(options, files.dump, os.fspath(path), to_output(output, force))


def encode(
    json: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Make a tag file, header, logic file, meta file or template from a file that holds its dump."""
    return run(options, files.encode, os.fspath(json), to_output(output, force))


def render(
    path: PathName,
    *,
    view: str = "all",
    size: int = DEFAULT_SIZE,
    docks: bool = True,
    keep_strays: bool = False,
    config: PathName | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Draw a blueprint, region file or template as a PNG."""
    target = to_output(output, force)
    return run(options, drawing.render, os.fspath(path), target, view, size, docks, keep_strays, config)


def export(
    path: PathName,
    *,
    docks: bool = True,
    config: PathName | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Make a 3D model, in binary glTF, of a blueprint, region file or template."""
    return run(options, drawing.export, os.fspath(path), to_output(output, force), docks, config)
