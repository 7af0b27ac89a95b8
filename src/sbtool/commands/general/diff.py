import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.general._editing import DIFF_COLUMNS
from sbtool.commands.options.common import jobs_option, listing_options
from sbtool.commands.options.each import skip_backups_option
from sbtool.core.errors import EXIT_NO
from sbtool.documents.diff.files import Problem, diff_paths, is_plain_folder
from sbtool.documents.diff.stat import count_by_file
from sbtool.output.listing import print_rows


@click.command("diff", cls=Command)
@click.argument("old", type=INPUT_OR_FOLDER, metavar="A")
@click.argument("new", type=INPUT_OR_FOLDER, metavar="B")
@click.option("-q", "--quiet", is_flag=True, help="Print nothing, and stop at the first difference.")
@click.option("--stat", is_flag=True, help="Print one line for each file that differs, with counts.")
@skip_backups_option
@jobs_option
@listing_options
def command(
    old: str, new: str, quiet: bool, stat: bool, skip_backups: bool, jobs: int | None, style: str | None
) -> None:
    """Show what differs between two files or folders.

    Values are compared, so compression makes no difference, nor does the order of keys or of a list that the
    game keeps as a set. The path of a removed value works with `get` in A, and any other in B. A mod's folder
    can be compared with a pak. The exit code is 1 if there are differences.

    \b
    Examples:
      sbtool set hero.player inventory.currencies.money 9 -o poor.player
      sbtool diff hero.player poor.player
      sbtool diff hero.player poor.player --json
      sbtool diff hero.player poor.player --stat
      sbtool diff lantern lantern.pak
    """
    problems: list[Problem] = []
    with Batch() as batch:
        rows = diff_paths(old, new, problems, jobs, skip_backups)
        columns: tuple[str, ...] = (
            ("file", *DIFF_COLUMNS) if is_plain_folder(old) and is_plain_folder(new) else DIFF_COLUMNS
        )
        if stat and not quiet:
            rows, columns = count_by_file(rows, new), ("file", "summary")
        if next(rows, None) if quiet else print_rows(rows, columns, style):
            batch.exit_code = EXIT_NO
        for problem in problems:
            batch.fail(problem)
