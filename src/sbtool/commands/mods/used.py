import functools

import click

from sbtool.commands._batch import Batch
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.mods._choosing import save_mods_options
from sbtool.commands.options.common import jobs_option, listing_options
from sbtool.core.errors import NotFoundError
from sbtool.core.wording import count_text, first_few
from sbtool.documents.walk import map_targets
from sbtool.games.starbound.mods.usage.needs import save_targets
from sbtool.games.starbound.mods.usage.usage import Usage, use_of
from sbtool.ops.context import Context
from sbtool.ops.starbound.mod_choice import Mods
from sbtool.output import streams
from sbtool.output.listing import print_rows
from sbtool.output.presenter import Presenter
from sbtool.output.progress import tracked

_KINDS_SHOWN = 4


@click.command("used", cls=Command)
@click.argument("saves", nargs=-1, required=True, type=INPUT_OR_FOLDER, metavar="SAVE...")
@save_mods_options
@click.option("--names", is_flag=True, help="List each name, also those that no loaded mod defines.")
@jobs_option
@listing_options
def command(saves: tuple[str, ...], mods: Mods, names: bool, jobs: int | None, style: str | None) -> None:
    """List the mods that a character, a world or a whole folder needs.

    The count is that of tiles, objects, items and other uses. The gravest result of removing the mod is
    hidden, kick, fail, crash, lost, kept, unknown or ok.

    \b
    Examples:
      sbtool mods used Starbound/storage
      sbtool mods used Starbound/storage/player --names --json
    """
    known = mods.load(Context(Presenter(None), jobs=jobs), saves)
    targets = save_targets(saves)
    if not targets:
        raise NotFoundError(f"{saves[0]}: holds no Starbound save")
    usage = Usage(known)
    with Batch() as batch:
        uses = map_targets(functools.partial(use_of, known), targets, jobs)
        for use in tracked(uses, "Reading", "files", len(targets)):
            usage.add(use)
            for error in use.errors:
                batch.fail(error)
        if names:
            print_rows(usage.name_rows(), ("mod", "kind", "name", "id", "count", "if_removed"), style)
            return
        if not print_rows(
            usage.mod_rows(), ("mod", "count", "names", "if_removed", "kinds"), style, {"kinds": _kinds_text}
        ):
            streams.say("None of the loaded mods is needed")
        if missing := sum(row["mod"] is None for row in usage.name_rows()):
            streams.warn(f"no loaded mod defines {count_text(missing, 'name')} in use; --names lists them")


def _kinds_text(counts: dict[str, int]) -> str:
    return first_few([f"{count:,} {kind}" for kind, count in counts.items()], _KINDS_SHOWN)
