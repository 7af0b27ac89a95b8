import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from sbtool.commands.base.command import subcommand
from sbtool.commands.mods import problem_text, set_options
from sbtool.commands.options.common import jobs_option, listing_options
from sbtool.core.escape import printable
from sbtool.games.starbound.mods.loading.problems import EFFECTS
from sbtool.ops.result import Result
from sbtool.ops.starbound.mods import check
from sbtool.output import streams
from sbtool.output.listing import Row

_COLUMNS = ("severity", "kind", "effect", "mods", "asset", "line", "problem", "advice")


def _lines(problems: Sequence[Row]) -> Iterator[str]:
    """Give a heading for each effect, and advice once for the problems in a row that share it."""
    for effect, group in itertools.groupby(problems, lambda row: row["effect"]):
        yield streams.styled(f"{EFFECTS[effect].capitalize()}:", bold=True)
        for advice, rows in itertools.groupby(group, lambda row: row["advice"]):
            yield from (f"  {streams.label(row['severity'])}: {printable(problem_text(row))}" for row in rows)
            yield f"  {streams.label('next')}: {printable(advice)}"


@subcommand("check", columns=_COLUMNS, wording={"mods": ", ".join}, lines_of=_lines)
@set_options
@jobs_option
@listing_options
def command(style: str | None, **arguments: Any) -> Result:
    """Report all that keeps the game from starting, or that it logs.

    That is JSON which the game rejects, bad metadata, names and ids that are defined twice, missing and
    circular dependencies, patches that fail, and recipes that name no item. The gravest come first, and the
    exit code is 1 if there are faults. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods check Starbound
      sbtool mods check Starbound lantern --json
      sbtool mods check Starbound --without Glowworms --engine openstarbound
    """
    return check(**arguments)
