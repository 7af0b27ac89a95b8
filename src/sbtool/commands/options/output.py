"""`-o` and `--force`, with `--dry-run` and `--json`, for every command that writes a file."""

from __future__ import annotations

import functools
from typing import Any

import click

from sbtool.commands.base.paths import OUTPUT
from sbtool.commands.options.common import Callback, Decorator, dry_run_option, report_option
from sbtool.ops.context import Context
from sbtool.ops.output import Output


def output_options(
    description: str,
    required: bool = False,
    metavar: str = "FILE",
    with_json: bool = True,
    force_help: str | None = None,
) -> Decorator:
    """Add the options, and pass an `Output` as `output`. Leave `--json` out if the command has its own.

    `force_help` is for a `--force` that has a use without `-o` too.
    """

    def decorate(function: Callback) -> Callback:
        @click.option("-o", "--output", type=OUTPUT, required=required, metavar=metavar, help=description)
        @click.option("--force", is_flag=True, help=force_help or FORCE_HELP)
        @dry_run_option
        @functools.wraps(report_option(function) if with_json else function)
        def with_output(*, ctx: Context, output: str | None, force: bool, **arguments: Any) -> Any:
            if force and output is None and not force_help:
                ctx.warn("--force does nothing without -o")
            return function(ctx=ctx, output=Output(output, force), **arguments)

        return with_output

    return decorate


FORCE_HELP = "Replace output that already exists."
IN_PLACE_HELP = "Write the result here, and leave the original as it is."
STDOUT_HELP = "Write to this file in place of standard output."

writes_file = output_options("The file to write, or - for standard output.", required=True)
writes_folder = output_options("The folder to write into.", required=True, metavar="FOLDER")
writes_in_place = output_options(IN_PLACE_HELP)
writes_stdout = output_options(STDOUT_HELP)
