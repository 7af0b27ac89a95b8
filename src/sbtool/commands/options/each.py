"""`--each` and `--only`: one path, or one edit, for all the files of a folder."""

import functools
from typing import Any

import click

from sbtool.commands.options.common import Callback, jobs_option


def only_option(function: Callback) -> Callback:
    description = "Only the files whose name, or the end of whose path, fits this. Repeatable."
    return click.option("--only", multiple=True, metavar="GLOB", help=description)(function)


def skip_backups_option(function: Callback) -> Callback:
    description = "In folders, pass over the game's own backups, such as .bak1 and .dat_old."
    return click.option("--skip-backups", is_flag=True, help=description)(function)


def each_options(function: Callback) -> Callback:
    """Add `--each`, `--only` and `--jobs`."""

    @click.option("--each", is_flag=True, help="FILE is a folder: do this to each file in it, at any depth.")
    @only_option
    @jobs_option
    @functools.wraps(function)
    def with_each(**arguments: Any) -> Any:
        if arguments["ctx"].jobs and not arguments["each"]:
            raise click.UsageError("--jobs needs --each")
        return function(**arguments)

    return with_each
