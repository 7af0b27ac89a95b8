"""What `put` and `rm` share."""

import click

from sbtool.commands.options.common import Callback
from sbtool.commands.options.writing import Output
from sbtool.documents.rules import refuse_faults
from sbtool.games.starbound.documents.database import DatabaseDocument
from sbtool.games.starbound.formats.btree.edit import Changes, rewrite
from sbtool.output import streams


def reindex_option(function: Callback) -> Callback:
    description = "In a world, also update the unique id indexes for the entities that change."
    return click.option("--reindex", is_flag=True, help=description)(function)


def apply_changes(
    database: DatabaseDocument, changes: Changes, reindex: bool, unchecked: bool, output: Output, detail: str
) -> None:
    destination = output.destination(database.source)
    faults, notes = ([], []) if unchecked else database.judge(changes)
    refuse_faults(database.name, faults)
    following = database.dependent_changes(changes)
    written = rewrite(database.tree, {**following, **changes} if reindex else changes, destination)
    output.report(written, detail)
    for note in notes:
        streams.warn(note)
    if following and not reindex:
        streams.warn(
            "entities with unique ids changed, and their indexes did not; --reindex updates those too"
        )
