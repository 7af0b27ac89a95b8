"""The group class that loads commands on demand, and the options that every command takes."""

from __future__ import annotations

import importlib
import keyword
import os
from typing import Any

import click

DEBUG_SETTING = "sbtool.debug"


class LazyGroup(click.Group):
    """A group whose commands are the public modules of `package`."""

    def __init__(self, name: str, package: str, **settings: Any) -> None:
        super().__init__(name, **settings)
        self.package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        folder = importlib.import_module(self.package).__path__[0]
        files = os.listdir(folder) if os.path.isdir(folder) else []
        modules = [name.removesuffix(".py") for name in files if name.endswith(".py")]
        if not modules:
            # The Windows app has no source files. Elsewhere this would only slow the start.
            import pkgutil

            modules = [name for _, name, is_package in pkgutil.iter_modules([folder]) if not is_package]
        return sorted(module.rstrip("_").replace("_", "-") for module in modules if module[0].isalpha())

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
