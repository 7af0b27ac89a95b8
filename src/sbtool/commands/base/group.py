"""The group class that loads commands on demand, and the options that every command takes."""

from __future__ import annotations

import importlib
import keyword
from typing import Any

import click

DEBUG_SETTING = "sbtool.debug"


class LazyGroup(click.Group):
    """A group whose commands are the public modules of `package`."""

    def __init__(self, name: str, package: str, **settings: Any) -> None:
        super().__init__(name, **settings)
        self.package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        # Unlike a listing of the folder, this works in the Windows app too.
        import pkgutil

        found = pkgutil.iter_modules(importlib.import_module(self.package).__path__)
        modules = [name for _, name, is_package in found if not is_package and not name.startswith("_")]
        return sorted(module.rstrip("_").replace("_", "-") for module in modules)

    def module_of(self, name: str) -> str:
        return f"{self.package}.{name.replace('-', '_')}{'_' if keyword.iskeyword(name) else ''}"

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands and cmd_name in self.list_commands(ctx):
            command = importlib.import_module(self.module_of(cmd_name)).command
            if not any(param.name == "debug" for param in command.params):
                command.params.extend(global_options(hidden=True))
            self.add_command(command, cmd_name)
        return self.commands.get(cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.list_commands(ctx):
            # Click suggests near misses among the loaded commands only.
            for name in self.list_commands(ctx):
                self.get_command(ctx, name)
        return super().resolve_command(ctx, args)


def global_options(hidden: bool) -> list[click.Parameter]:
    """Options that are shown on the root command, and accepted after any other too."""
    return [
        click.Option(
            ["--color"],
            type=click.Choice(["auto", "always", "never"]),
            expose_value=False,
            callback=_remember,
            hidden=hidden,
            help="When to use colour. auto: on a terminal, unless NO_COLOR is set.",
        ),
        click.Option(
            ["--debug"],
            is_flag=True,
            expose_value=False,
            callback=_remember,
            hidden=hidden,
            help="Show a traceback with an error.",
        ),
    ]


def _remember(ctx: click.Context, param: click.Parameter, value: object) -> None:
    if value:
        ctx.meta[f"sbtool.{param.name}"] = value
