"""StarMade's files. The readers are imported only when a file is to be read."""

from pathlib import Path

from sbtool.core.files.source import Source
from sbtool.documents.base import Document
from sbtool.documents.game_files import GameFiles


class StarMadeFiles(GameFiles):
    def recognise(self, source: Source) -> Document | None:
        from sbtool.games.starmade.documents.recognising import recognise

        return recognise(source)

    def explain_damage(self, source: Source) -> None:
        from sbtool.games.starmade.documents.recognising import explain_damage

        explain_damage(source)

    def recognise_folder(self, folder: Path) -> Document | None:
        from sbtool.games.starmade.documents.recognising import recognise_folder

        return recognise_folder(folder)
