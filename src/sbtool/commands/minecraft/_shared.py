"""What the commands on worlds have in common: going through one, and saying what changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from sbtool.commands._batch import Batch
from sbtool.commands.minecraft._builds import refuse_other_kinds, world_at
from sbtool.commands.options.writing import Output
from sbtool.commands.save._shared import print_json, report_change
from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.safe_write import Written
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.core.wording import first_few
from sbtool.games.minecraft.blocks.selection import Selection
from sbtool.output import streams
from sbtool.output.progress import tracked

if TYPE_CHECKING:
    from sbtool.games.minecraft.blocks.sweep import Sweep
    from sbtool.games.minecraft.blocks.world import Dimension, World
    from sbtool.games.minecraft.schematics.files import Schematic
    from sbtool.games.minecraft.schematics.model import Part
    from sbtool.saves.commit.change import Changed
    from sbtool.saves.store.store import Store

_KINDS_SHOWN = 6


class Report(NamedTuple):
    """What a change came to."""

    #: The verb as it was done and as it would be: `Deleted`, `delete`.
    verbs: tuple[str, str]
    what: str
    facts: dict[str, Value]

    def tell(self, store: Store, result: Changed | Written, as_json: bool) -> None:
        done, would = f"{self.verbs[0]} {self.what}", f"Would {self.verbs[1]} {self.what}"
        if isinstance(result, Written):
            self._tell_of_file(store, result, as_json, would if store.dry_run else done)
        elif as_json:
            print_json(store, {**self.facts, **result.to_json()})
        else:
            folder = _unrecognised_folder(result)
            report_change(store, result, done, would, can_undo=folder is None)
            if folder and result.undo:
                command = f'sbtool save restore {result.undo.id} --dir "{folder}" --store "{store.path}"'
                streams.say(f"To undo this, restore snapshot {result.undo.id}: {command}")

    def _tell_of_file(self, store: Store, written: Written, as_json: bool, line: str) -> None:
        if as_json:
            backup = written.backup and str(written.backup)
            print_json(store, {**self.facts, "file": str(written.path), "backup": backup})
        else:
            streams.say(line)
            Output(None, False, store.dry_run).report(written)


def sweep_of(dimensions: Sequence[Dimension], selection: Selection, batch: Batch, jobs: int | None) -> Sweep:
    from sbtool.games.minecraft.blocks.sweep import Sweep

    return Sweep(dimensions, selection, batch.fail, jobs, _with_progress)


def world_to_change(path: str, output: Output) -> World | None:
    """None for a schematic, which alone can be written elsewhere."""
    world = world_at(path)
    if world and output.path:
        raise click.UsageError("-o is for schematics; a world or region is changed where it is")
    return world


@contextmanager
def whole_schematic(
    path: str, selection: Selection, dimension: str | None, with_things: bool = True
) -> Iterator[tuple[Source, Schematic]]:
    from sbtool.games.minecraft.schematics.files import read_schematic

    with Source.open(path) as source:
        try:
            schematic = read_schematic(source, with_things)
        except FormatError:
            refuse_other_kinds(source)
            raise
        if dimension or selection.asks_of_chunks:
            raise UsageError(f"{source.name}: is a schematic, which has no dimensions and no chunks")
        yield source, schematic


def rewrite_schematic(
    path: str,
    selection: Selection,
    dimension: str | None,
    output: Output,
    edit: Callable[[Schematic], Sequence[Part]],
) -> Written:
    with whole_schematic(path, selection, dimension) as (source, schematic):
        destination = output.destination(source)
        return schematic.with_parts(edit(schematic)).write(destination)


def kinds_text(kinds: Counter[str]) -> str:
    return first_few(
        [f"{count:,} {name or 'without an id'}" for name, count in kinds.most_common()], _KINDS_SHOWN
    )


def _with_progress(results: Iterator[object], total: int) -> Iterator[object]:
    return tracked(results, "Reading", "areas", total)


def _unrecognised_folder(changed: Changed) -> Path | None:
    """The folder that changed, if it has no level.dat, so that a restore must be told that it is a save."""
    from sbtool.saves.entries import to_system
    from sbtool.saves.folder.recognising import recognise

    folder = Path(to_system(changed.undo.folder)) if changed.undo else None
    return None if folder is None or recognise(folder) else folder
