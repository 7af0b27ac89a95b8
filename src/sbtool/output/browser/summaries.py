"""The facts of `sbtool info`, laid out for a narrow pane."""

from __future__ import annotations

import threading

from rich.text import Text

from sbtool.core.errors import SbtoolError
from sbtool.documents.detect import open_document
from sbtool.output.browser.dialogs import explain
from sbtool.output.summary import worded_facts

_LONGEST_FACT = 300


class Summary(threading.Thread):
    """Opens the file for itself. As a daemon, it does not hold up leaving."""

    def __init__(self, path: str) -> None:
        super().__init__(daemon=True)
        self._path = path
        self.text = Text()
        self.start()

    def run(self) -> None:
        self.text = _summary_of(self._path)


def _summary_of(path: str) -> Text:
    try:
        with open_document(path) as document:
            text = Text.assemble((document.description, "bold"), "\n")
            for label, words in worded_facts({"format": document.format, **document.summary()}):
                text += Text.assemble("\n", (f"{label} ", "dim"), words[:_LONGEST_FACT])
            return text
    except (SbtoolError, OSError) as error:
        return Text(explain(error, path), "dim")
