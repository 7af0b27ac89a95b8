import click

from sbtool.commands.base.group import LazyGroup
from sbtool.commands.base.paths import FILE_OR_FOLDER
from sbtool.commands.options.common import stacked
from sbtool.commands.options.mods import mods_options
from sbtool.core.wording import join_present
from sbtool.output.listing import Row

command = LazyGroup(
    "mods",
    package=__name__,
    help="""Find out which Starbound mod breaks the game or a save.

    A PATH is the game's folder with its Workshop items, a folder of mods, a mod's folder or a pak. Without
    one, the install around the current folder is used, or else the only one on this machine.

    \b
    Examples:
      sbtool mods list Starbound
      sbtool mods check Starbound
    """,
)

#: For the commands that take a save.
save_mods_options = mods_options(
    "The game's folder, a folder of mods, a mod's folder or a pak. Default: the install that SAVE lies in."
)
#: `[PATH]...` as `paths`, and `--assets`, `--without` and `--engine` as `mods`.
set_options = stacked(
    click.argument("paths", nargs=-1, type=FILE_OR_FOLDER, metavar="[PATH]..."),
    mods_options("One more PATH."),
)


def problem_text(row: Row) -> str:
    line = None if row["line"] is None or row["problem"].startswith("line ") else f"line {row['line']}"
    return join_present(": ", ", ".join(row["mods"]), row["asset"].rstrip("/"), line, row["problem"])
