"""Where the new version of a document goes, which may be a whole folder."""

from pathlib import Path

from sbtool.commands.options.writing import STDOUT, Output
from sbtool.core.files.safe_write import Destination
from sbtool.documents.base import Document


def destination_for(document: Document, output: Output) -> Destination:
    """Without `-o` that is the document itself, in place."""
    if document.source is not None or output.path == STDOUT:
        return output.destination(document.source)
    if output.path is None:
        return Destination(Path(document.name), force=True, dry_run=output.dry_run)
    return output.folder(None)
