import click

from sbtool.commands.base.command import Command
from sbtool.commands.mods._choosing import set_options
from sbtool.commands.options.common import Choices, jobs_option, listing_options, name_option
from sbtool.core.errors import NotFoundError
from sbtool.core.wildcards import name_matcher
from sbtool.core.wording import count_text
from sbtool.games.starbound.mods.loading.kinds import DOUBTFUL, IMPLIED_ITEMS, KINDS
from sbtool.games.starbound.mods.loading.mod_index import load_mod_index
from sbtool.games.starbound.mods.loading.mod_set import ModChoice
from sbtool.output import streams
from sbtool.output.listing import print_rows


@click.command("names", cls=Command)
@set_options
@click.option(
    "--kind",
    "kinds",
    type=Choices(sorted(KINDS)),
    multiple=True,
    metavar="KIND,...",
    help="Only these kinds, such as item, object, material or species. Repeatable.",
)
@name_option
@click.option("--mod", "owners", multiple=True, metavar="MOD", help="Only mods that fit, as for --name.")
@click.option(
    "--id", "ids", type=int, multiple=True, metavar="N", help="Only this material, matmod or liquid id."
)
@click.option("--implied", is_flag=True, help="Also the items that come with objects, recipes and codexes.")
@jobs_option
@listing_options
def command(
    choice: ModChoice,
    kinds: tuple[tuple[str, ...], ...],
    names: tuple[str, ...],
    owners: tuple[str, ...],
    ids: tuple[int, ...],
    implied: bool,
    jobs: int | None,
    style: str | None,
) -> None:
    """List which mod defines which name.

    The kind is the extension of the defining file, or item for all kinds of item. If the filters leave
    nothing, the exit code is 1. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods names Starbound --mod Glowworms
      sbtool mods names Starbound --kind material,liquid --name 'd*' --json
    """
    survey = load_mod_index(choice, jobs)
    wanted = {kind for group in kinds for kind in group} or KINDS.keys()
    fits_name, fits_mod = name_matcher(names), name_matcher(owners)
    rows = [
        {"kind": kind, "name": one.name, "id": one.id, "asset": one.asset, "mod": one.mod}
        for one in survey.definitions
        if (kind := "item" if implied and one.kind in IMPLIED_ITEMS else one.kind) in wanted
        and fits_name(one.name)
        and (fits_mod(one.mod) or fits_mod(survey.mods.get(one.mod)))
        and (not ids or one.id in ids)
    ]
    rows.sort(key=lambda row: (row["kind"], row["name"]))
    print_rows(rows, ("kind", "name", "id", "mod", "asset"), style)
    for cause in survey.unopened:
        streams.warn(f"passed over {cause}")
    if broken := {one.asset for one in survey.definitions if one.kind == DOUBTFUL}:
        streams.warn(f"passed over {count_text(len(broken), 'broken file')}; `sbtool mods check` tells more")
    if not rows and (kinds or names or owners or ids):
        raise NotFoundError("no name matches")
