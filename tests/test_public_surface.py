"""Scripts rely on every command, option and library name that a release has had.

public_surface.txt lists them. Add a line for each new one; never remove or change a line.
"""

import inspect
import os
import re

import click

import sbtool
from scripts.generate_reference import walk_commands
from tests.support import PROJECT

PINNED = PROJECT / "tests" / "public_surface.txt"


def command_surface():
    for ctx in walk_commands():
        yield ctx.command_path
        arguments = [param for param in ctx.command.params if isinstance(param, click.Argument)]
        yield from (f"{ctx.command_path} argument {place}" for place in range(1, len(arguments) + 1))
        for option in (
            param for param in ctx.command.params if isinstance(param, click.Option) and not param.hidden
        ):
            choices = getattr(option.type, "choices", ())
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{ctx.command_path} {flag}{'' if option.is_flag else ' VALUE'}"
            yield from (f"{ctx.command_path} {option.opts[-1]} {choice}" for choice in choices)


def library_surface():
    members = {name: getattr(sbtool, name) for name in (*sbtool.__all__, "set")}
    for game in ("minecraft", "starbound", "starmade"):
        members |= {f"{game}.{name}": getattr(members[game], name) for name in members[game].__all__}
    members |= {f"SaveFile.{name}": item for name, item in vars(sbtool.SaveFile).items() if name[0] != "_"}
    # Of a result, only what the manual names is public.
    manual = (PROJECT / "docs/python.md").read_text("utf-8")
    members |= {f"Result.{name}": None for name in dir(sbtool.Result()) if re.search(rf"`{name}[`(]", manual)}
    for name, member in list(members.items()):
        members |= {f"{name}.{key}": None for key in getattr(member, "__optional_keys__", ())}
    members |= {f"Finding.{name}": None for name in sbtool.Finding._fields}
    for name, member in members.items():
        yield f"sbtool.{name}"
        parameters = inspect.signature(member).parameters if inspect.isfunction(member) else ()
        yield from (f"sbtool.{name}({parameter})" for parameter in parameters if parameter != "self")


def test_nothing_public_has_gone_and_all_that_is_public_is_pinned():
    present = {*command_surface(), *library_surface()}
    pinned = set(PINNED.read_text("utf-8").splitlines())

    assert sorted(pinned - present) == [], "scripts that use these would break"
    if os.environ.get("SBTOOL_ADD_PINS"):
        with PINNED.open("a", encoding="utf-8", newline="\n") as file:
            file.writelines(f"{line}\n" for line in sorted(present - pinned))
    else:
        assert sorted(present - pinned) == [], f"add these to {PINNED.name}, or set SBTOOL_ADD_PINS=1"
