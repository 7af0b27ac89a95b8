"""Arguments and options that mean the same in every command."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

import click

Callback = Callable[..., Any]

#: A file or folder to read, or `-`. Opening it reports what is wrong, with the exit code for I/O.
INPUT = click.Path(allow_dash=True, readable=False)
LISTING_STYLES = ("table", "json", "jsonl", "csv", "tsv")


class Integers(click.ParamType):  # type: ignore[type-arg]
    """A fixed number of integers with commas between them, such as `X,Z`."""

    def __init__(self, metavar: str) -> None:
        self.name = metavar

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, ...]:
        try:
            numbers = value if isinstance(value, tuple) else tuple(map(int, value.split(",")))
        except ValueError:
            numbers = ()
        if len(numbers) != self.name.count(",") + 1:
            self.fail(f"expected whole numbers as {self.name}, not {value!r}", param, ctx)
        return numbers


class Choices(click.ParamType):  # type: ignore[type-arg]
    """One or more of a fixed set of words, with commas between them."""

    name = "list"

    def __init__(self, choices: Sequence[str]) -> None:
        self.choices = choices

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[str, ...]:
        words = value if isinstance(value, tuple) else tuple(word.strip() for word in value.split(","))
        for word in words:
            if word not in self.choices:
                self.fail(f"{word!r} is not one of {', '.join(self.choices)}", param, ctx)
        return words


def many_paths(function: Callback) -> Callback:
    """Add `PATH...`, passed as `paths`."""
    argument = click.argument(
        "paths", nargs=-1, required=True, type=INPUT, metavar="PATH...", callback=_expand
    )
    return argument(function)


def json_option(function: Callback) -> Callback:
    """Add `--json`, passed as `as_json`, to a command that is no listing."""
    return click.option("--json", "as_json", is_flag=True, help="Print JSON.")(function)


def listing_options(function: Callback) -> Callback:
    """Add `--format` and `--json`, passed together as the `style` of `print_rows`."""

    @click.option(
        "--format",
        "style",
        type=click.Choice(LISTING_STYLES),
        help="Default: a table on a terminal, tab-separated rows without a header in a pipe.",
    )
    @click.option("--json", "as_json", is_flag=True, help="Short for --format json.")
    @functools.wraps(function)
    def with_style(*, style: str | None, as_json: bool, **arguments: Any) -> Any:
        if as_json and style not in (None, "json"):
            raise click.UsageError(f"--json and --format {style} contradict each other")
        return function(style="json" if as_json else style, **arguments)

    return with_style


def jobs_option(function: Callback) -> Callback:
    description = "How many files to work on at once. Default: one for each core."
    return click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help=description)(function)


def dry_run_option(function: Callback) -> Callback:
    return click.option("--dry-run", is_flag=True, help="Do every check, and change nothing.")(function)


def _expand(ctx: click.Context, param: click.Parameter, paths: tuple[str, ...]) -> tuple[str, ...]:
    """Expand wildcards where the shell does not."""
    if sys.platform != "win32":
        return paths
    import glob

    matches = ([path] if os.path.exists(path) else sorted(glob.glob(path)) or [path] for path in paths)
    return tuple(path for group in matches for path in group)
