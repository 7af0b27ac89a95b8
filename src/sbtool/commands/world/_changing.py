"""What `copy`, `replace` and `reset` share: their options, and showing and writing the result."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from sbtool.commands.base.paths import OUTPUT
from sbtool.commands.options.common import Callback, dry_run_option, json_option, unchecked_option
from sbtool.commands.options.writing import Output
from sbtool.commands.world._assets import Assets, assets_options
from sbtool.core.errors import NotFoundError, RefusedError
from sbtool.core.files.safe_write import Destination
from sbtool.games.starbound.formats.world.reader import World
from sbtool.output import streams
from sbtool.output.listing import print_json_line

if TYPE_CHECKING:
    from sbtool.games.starbound.bases.draft import WorldDraft
    from sbtool.games.starbound.bases.report import AreaReport
    from sbtool.games.starbound.formats.assets.table import TileTable


class AreaOptions:
    """The options of a command that changes an area."""

    def __init__(
        self, output: Output, preview: str | None, assets: Assets, unchecked: bool, as_json: bool
    ) -> None:
        self.output, self._preview, self._assets = output, preview, assets
        self._unchecked, self._as_json = unchecked, as_json
        self.table = functools.cache(assets.load)

    def collision_kinds(self, world: World) -> dict[int, str]:
        from sbtool.games.starbound.bases.collision_kinds import load_collision_kinds
        from sbtool.games.starbound.formats.assets.locate import install_of

        paths, is_off, engine = self._assets
        save = world.tree.source.path
        install = None if paths or is_off or save is None else install_of(save)
        return load_collision_kinds([install] if install else paths, engine) if install or paths else {}

    def destinations(self, world: World) -> Destinations:
        """Refuse now what could not be written."""
        result = self.output.destination(world.tree.source)
        if self._preview is None:
            return Destinations(result, None)
        if result.path.resolve() == Path(self._preview).resolve():
            raise RefusedError(f"{self._preview}: is to hold the world", "name another file with --preview")
        picture = Output(self._preview, self.output.force, dry_run=False)
        return Destinations(result, picture.apart_from(world.tree.source))

    def finish(self, draft: WorldDraft, report: AreaReport, destinations: Destinations) -> None:
        from sbtool.games.starbound.bases.arrivals import blocked_arrivals

        output = self.output
        if not self._unchecked:
            draft.judge()
        draft.warnings += blocked_arrivals(draft)
        if destinations.preview:
            _draw(draft, report, self.table(draft.original), destinations.preview)
        written = draft.write(destinations.result) if draft.changes or output.path else None
        if self._as_json:
            facts = {"file": written and str(written.path), "changed": bool(draft.changes)}
            backup = str(written.backup) if written and written.backup else None
            more = {"backup": backup, "warnings": draft.warnings, "dry_run": output.dry_run}
            print_json_line({**facts, **report.to_json(), **more})
        else:
            for line in report.lines(output.dry_run):
                streams.say(line)
        if written:
            output.report(written)
        else:
            streams.say(f"Nothing to change in {draft.name}")
        for warning in draft.warnings:
            streams.warn(warning)


class Destinations(NamedTuple):
    result: Destination
    preview: Destination | None


def change_options(force_help: str = "Replace output that already exists.") -> Callback:
    """Add the options of writing, of assets and of the preview, passed together as `change`."""

    def decorate(function: Callback) -> Callback:
        @click.option(
            "--preview", type=OUTPUT, metavar="FILE.png", help="Draw the result there, also in a dry run."
        )
        @assets_options
        @unchecked_option
        @json_option
        @click.option(
            "-o",
            "--output",
            type=OUTPUT,
            metavar="FILE",
            help="Write the result here, and leave the original as it is.",
        )
        @click.option("--force", is_flag=True, help=force_help)
        @dry_run_option
        @functools.wraps(function)
        def with_change(
            *, output: str | None, force: bool, dry_run: bool, preview: str | None, **arguments: Any
        ) -> Any:
            if preview is not None and not preview.lower().endswith(".png"):
                raise click.UsageError(f"--preview takes the name of a .png file, not {preview}")
            writing = Output(output, force, dry_run)
            writing.require_room_for_json(arguments["as_json"])
            settings = (arguments.pop(name) for name in ("assets", "unchecked", "as_json"))
            return function(change=AreaOptions(writing, preview, *settings), **arguments)

        return with_change

    return decorate


def _draw(draft: WorldDraft, report: AreaReport, table: TileTable | None, destination: Destination) -> None:
    from sbtool.games.starbound.pictures.palette import Palette
    from sbtool.games.starbound.pictures.preview import write_preview

    try:
        written = write_preview(destination, draft.world, Palette(draft.world, table), report.rect)
    except NotFoundError:
        draft.warnings.append("no generated tile is left, so there is nothing to draw")
    else:
        streams.say(f"Drew the result in {written.path}")
