"""Arguments and options that mean the same in every command."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

from sbtool.commands.base.command import OptionalValue
from sbtool.commands.base.paths import FOLDER, INPUT_OR_FOLDER
from sbtool.core.text import has_stray_bytes

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Callback = Callable[..., Any]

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

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        before = incomplete[: incomplete.rfind(",") + 1]
        return [
            CompletionItem(before + word) for word in self.choices if (before + word).startswith(incomplete)
        ]


class _Text(click.types.StringParamType):
    """Words that get stored, and so must not have been typed in a legacy code page."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if has_stray_bytes(value):
            self.fail(f"{value} is not UTF-8 text", param, ctx)
        return str(value)


TEXT = _Text()


def many_paths(function: Callback) -> Callback:
    """Add `FILE|FOLDER...`, passed as `paths`."""
    argument = click.argument(
        "paths", nargs=-1, required=True, type=INPUT_OR_FOLDER, metavar="FILE|FOLDER..."
    )
    return argument(function)


def json_option(function: Callback) -> Callback:
    """Add `--json`, passed as `as_json`, to a command that is no listing."""
    return click.option("--json", "as_json", is_flag=True, help="Print JSON.")(function)


def report_option(function: Callback) -> Callback:
    """Add `--json` to a writer. The presenter gets it, and the command does not."""
    return click.option("--json", "report", is_flag=True, help="Print what was done as JSON.")(function)


def listing_options(function: Callback) -> Callback:
    """Add `--format` and `--json`, which the presenter gets, and the command too as `style`."""
    description = "Default: a table on a terminal, tab-separated rows without a header in a pipe."
    style = click.option("--format", "listing", type=click.Choice(LISTING_STYLES), help=description)
    return style(click.option("--json", "as_json", is_flag=True, help="Short for --format json.")(function))


def count_option(what: str, default: str, **settings: Any) -> Callable[[Callback], Callback]:
    """Add `--count [FIELD]`, passed as `counted`."""
    description = f"Count the {what} by this field, the commonest first. Without FIELD: {default}."
    return click.option(
        "--count",
        "counted",
        cls=OptionalValue,
        flag_value=default,
        metavar="[FIELD]",
        help=description,
        **settings,
    )


def name_option(function: Callback) -> Callback:
    """Add `--name`, passed as the `names` that `name_matcher` takes."""
    description = "Only names that contain this, or fit it if it has * or ?. Repeatable."
    return click.option("--name", "names", multiple=True, metavar="NAME", help=description)(function)


def type_option(examples: str) -> Callable[[Callback], Callback]:
    """Add `--type`, passed as `types`."""
    return click.option(
        "--type",
        "types",
        multiple=True,
        metavar="TYPE,...",
        callback=lambda ctx, param, lists: tuple(
            word.strip() for words in lists for word in words.split(",")
        ),
        help=f"Only these types, such as {examples}. Repeatable.",
    )


def jobs_option(function: Callback) -> Callback:
    description = "How many processes to work with. Default: one for each core."
    return click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help=description)(function)


def dry_run_option(function: Callback) -> Callback:
    return click.option("--dry-run", is_flag=True, help="Do every check, and change nothing.")(function)


def store_option(function: Callback) -> Callback:
    description = "Where snapshots are kept. Default: in your data folder."
    return click.option("--store", type=FOLDER, metavar="FOLDER", help=description)(function)


def change_options(function: Callback) -> Callback:
    """Add what every change of a save folder takes: `--store`, `--dry-run` and `--json`."""
    return store_option(dry_run_option(report_option(function)))


def dir_option(function: Callback) -> Callback:
    """Add `--dir`, passed as `directory`."""
    option = click.option("--dir", "directory", type=FOLDER, metavar="FOLDER", help="The game's save folder.")
    return option(function)


def unchecked_option(function: Callback) -> Callback:
    description = "Write the result even if it breaks a rule of the game."
    return click.option("--unchecked", is_flag=True, help=description)(function)
