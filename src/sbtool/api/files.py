"""The library's functions for files of any format: those of the top-level commands."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Unpack

from sbtool.api.calling import Options, rows, run, to_builtins, to_output
from sbtool.api.save_file import SaveFile, open
from sbtool.core.errors import UsageError
from sbtool.core.files.source import PathName
from sbtool.core.json.write import dumps
from sbtool.documents.findings import Finding as Finding
from sbtool.games.starbound.formats.assets.engine import ENGINES
from sbtool.ops.choices import require_choice
from sbtool.ops.general import checking, comparing, editing, reading, searching
from sbtool.ops.output import STDOUT
from sbtool.ops.result import Result
from sbtool.ops.starbound.mod_choice import Mods

__all__ = [
    "SaveFile",
    "check",
    "delete",
    "diff",
    "dump",
    "find",
    "get",
    "info",
    "open",
    "repair",
    "replace",
    "set",
]

Rows = Iterator[dict[str, Any]]


def info(*paths: PathName, **options: Unpack[Options]) -> Rows:
    """Summarise files of any known format, and Minecraft worlds: a row for each."""
    return rows(options, reading.info, _names(paths))


def dump(
    file: PathName, *, output: PathName | None = None, force: bool = False, **options: Unpack[Options]
) -> Result:
    """Write all of a file as JSON, to `output` or else to the result's `data`."""
    return run(options, reading.dump, _name(file), to_output(output, force))


def get(
    file: PathName,
    path: str = "{}",
    *,
    all: bool = False,
    each: bool = False,
    only: Sequence[str] = (),
    **options: Unpack[Options],
) -> Any:
    """The value at a path, or a list of several. With `all` or `each`, a row for each match."""
    found = rows(options, reading.get_each if each else reading.get, _name(file), _text(path), _names(only))
    if all or each:
        return found
    values = [row["value"] for row in found]
    return values[0] if len(values) == 1 else values


def set(
    file: PathName,
    *pairs: Any,
    create: bool = False,
    append: bool = False,
    retype: bool = False,
    as_text: bool = False,
    from_file: bool = False,
    patch: PathName | None = None,
    each: bool = False,
    only: Sequence[str] = (),
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Change values, keeping their types. `pairs` are paths and values in turn."""
    given = list(pairs)
    given[::2] = map(_text, pairs[::2])
    given[1::2] = map(_name if from_file else _text if as_text else _storable, pairs[1::2])
    how = create, append, retype, from_file, None if patch is None else _name(patch)
    where = each, _names(only), to_output(output, force)
    return run(options, editing.set_values, _name(file), given, *how, *where, as_text)


def delete(
    file: PathName,
    *paths: str,
    each: bool = False,
    only: Sequence[str] = (),
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Remove keys and list items."""
    where = each, _names(only), to_output(output, force)
    return run(options, editing.delete, _name(file), list(map(_text, paths)), *where)


def diff(
    old: PathName,
    new: PathName,
    *,
    stat: bool = False,
    skip_backups: bool = False,
    **options: Unpack[Options],
) -> Rows:
    """What differs between two files or folders."""
    return rows(options, comparing.diff, _name(old), _name(new), stat, skip_backups)


def find(
    pattern: str,
    *paths: PathName,
    regex: bool = False,
    ignore_case: bool = False,
    exact: bool = False,
    keys: bool = False,
    values: bool = False,
    only: Sequence[str] = (),
    skip_backups: bool = False,
    **options: Unpack[Options],
) -> Rows:
    """Search the keys and values of files and folders."""
    search = searching.Search(_text(pattern), regex, ignore_case, exact, keys, values, _names(only))
    return rows(options, searching.find, search, _names(paths), skip_backups)


def replace(
    pattern: str,
    replacement: str,
    *paths: PathName,
    regex: bool = False,
    ignore_case: bool = False,
    exact: bool = False,
    keys: bool = False,
    values: bool = False,
    only: Sequence[str] = (),
    **options: Unpack[Options],
) -> Result:
    """Rewrite the keys and values that `find` matches."""
    from sbtool.ops.general import replacing

    search = searching.Search(_text(pattern), regex, ignore_case, exact, keys, values, _names(only))
    return run(options, replacing.replace, search, _text(replacement), _names(paths))


def check(
    *paths: PathName,
    assets: PathName | Sequence[PathName] = (),
    without: Sequence[str] = (),
    engine: str | None = None,
    **options: Unpack[Options],
) -> Rows:
    """The faults and notes of files and folders: a row for each file."""
    require_choice("engine", engine, ENGINES)
    mods = Mods(tuple(map(Path, _names(assets))), tuple(_names(without)), ENGINES.get(engine or ""))
    return rows(options, checking.check, _names(paths), mods)


def repair(
    file: PathName,
    *,
    backups: PathName | Sequence[PathName] = (),
    donor: PathName | None = None,
    output: PathName | None = None,
    force: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Rescue a damaged file, or repair a save folder in place. `backups` are those of `--from`."""
    from sbtool.ops.general import repairing

    if output is None and not os.path.isdir(_name(file)):
        output = STDOUT
    sources = _names(backups), None if donor is None else _name(donor)
    result = run(options, repairing.repair, _name(file), *sources, to_output(output, force))
    if "parts" in result.facts:
        result.facts["parts"] = list(map(to_builtins, result["parts"]))
    return result


def _text(text: str) -> str:
    if not isinstance(text, str):
        raise UsageError(f"expected a string, and not {text!r}")
    return text


def _storable(value: Any) -> Any:
    try:
        dumps(value)
    except TypeError as error:
        raise UsageError(f"the value cannot be stored: {error}") from None
    return value


def _name(name: PathName) -> str:
    return _text(os.fspath(name) if isinstance(name, os.PathLike) else name)


def _names(names: PathName | Iterable[PathName]) -> list[str]:
    """A lone name stands for a list of one."""
    return list(map(_name, [names] if isinstance(names, str | os.PathLike) else names))
