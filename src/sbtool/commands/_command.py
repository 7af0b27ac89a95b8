"""The class of every command that is no group: it tells options from names that only look like them."""

from __future__ import annotations

import os
import re
from collections import deque
from typing import TYPE_CHECKING, Any

import click

from sbtool.commands._paths import PathType
from sbtool.core.files.source import require_one_stdin

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# Half of Starbound's worlds have names such as -399751688_-245354472_83986673_7_1.world.
_NO_OPTION = re.compile(r"-$|-[^-a-zA-Z]|-inf$|-Infinity$")


class Command(click.Command):
    """Takes a negative number, or a file whose name starts with a dash, without `--` before it."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = {
            flag: param
            for param in self.get_params(ctx)
            if isinstance(param, click.Option)
            for flag in (*param.opts, *param.secondary_opts)
        }
        return super().parse_args(ctx, _options_first(deque(args), options))

    def invoke(self, ctx: click.Context) -> Any:
        inputs = (param for param in self.params if isinstance(param.type, PathType) and param.type.is_input)
        values = (ctx.params[param.name or ""] for param in inputs)
        require_one_stdin(name for value in values for name in (value if type(value) is tuple else [value]))
        return super().invoke(ctx)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        import glob

        from click.shell_completion import CompletionItem

        if incomplete != "-" and _NO_OPTION.match(incomplete):
            # Left to itself, fish would pass such a name to ls as an option.
            return list(map(CompletionItem, sorted(glob.glob(glob.escape(incomplete) + "*"))))
        return super().shell_complete(ctx, incomplete)


class OptionalValue(click.Option):
    """An option whose value may be left out, as in `--count [FIELD]`. `flag_value` then stands in."""

    def __init__(self, *args: Any, **settings: Any) -> None:
        super().__init__(*args, **{**settings, "is_flag": False})


def _options_first(words: deque[str], options: dict[str, click.Option]) -> list[str]:
    """The same command line, with every argument moved behind a `--`."""
    chosen: list[str] = []
    arguments: list[str] = []
    optional_at = None
    while words and (word := words.popleft()) != "--":
        if word not in options and _is_argument(word):
            arguments.append(word)
            continue
        chosen.append(word)
        option = _awaiting_value(word, options)
        if isinstance(option, OptionalValue):
            if words and not words[0].startswith("-"):
                optional_at = len(chosen)
                chosen.append(words.popleft())
        elif option and (not words or (words[0].startswith("--") and words[0] in options)):
            # Click says that the value is missing, where it would have written a file named --force.
            return chosen
        elif option:
            chosen.append(words.popleft())
    arguments += words
    if not arguments and optional_at:
        arguments.append(chosen.pop(optional_at))
    return [*chosen, "--", *arguments]


def _is_argument(word: str) -> bool:
    return not word.startswith("-") or bool(_NO_OPTION.match(word)) or os.path.lexists(word)


def _awaiting_value(word: str, options: dict[str, click.Option]) -> click.Option | None:
    """The option that the next word belongs to, if `word` ends with one: `--jobs`, `-j`, `-ij`."""
    flags = [word] if word.startswith("--") else [f"-{letter}" for letter in word[1:]]
    for place, flag in enumerate(flags, 1):
        if flag in options and not options[flag].is_flag:
            return options[flag] if place == len(flags) else None
    return None
