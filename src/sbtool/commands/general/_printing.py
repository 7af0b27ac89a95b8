"""What the top-level commands share in printing their rows."""

import contextlib
from collections.abc import Iterator

import click

from sbtool.ops.context import Context
from sbtool.ops.result import Result

DIFF_COLUMNS = ("change", "path", "summary")


def wants_json() -> bool:
    """Whether a writer was given `--json`, which goes to the presenter and not to the command."""
    return click.get_current_context().get_parameter_source("report") is click.ParameterSource.COMMANDLINE


def with_changes_listed(result: Result, style: str | None = None) -> Result:
    """List an edit's changes in a dry run, and whenever a `style` is asked for."""
    if result.rows is not None and (style or (result.dry_run and not wants_json())):
        from sbtool.output.listing import print_rows

        is_of_many = "passed_over" in result.facts
        print_rows(result.rows, ("file", *DIFF_COLUMNS) if is_of_many else DIFF_COLUMNS, style)
    return result


@contextlib.contextmanager
def messages_last(ctx: Context) -> Iterator[Context]:
    """Give a context whose messages come after a listing, where they neither hide rows nor scroll away."""
    later, said = Context(jobs=ctx.jobs), list[str]()
    later.say, later.progress = lambda message: said.append(message), ctx.progress
    yield later
    ctx.warn(*later.warnings)
    ctx.fail(*later.errors)
    for message in said:
        ctx.say(message)
