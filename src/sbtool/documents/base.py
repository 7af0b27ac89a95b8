"""What every format offers to the general commands."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from sbtool.core.damage import DamageList
from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.values import Value
from sbtool.documents.findings import Finding

if TYPE_CHECKING:
    from sbtool.documents.tree import ValueTree


_IDENTIFYING = ("uuid", "seed", "uid", "coordinate")


class Document(ABC):
    """An open file, or a folder that is one thing to its game. It is decoded lazily."""

    #: The kind of file in words that follow "is a": `JSON file`.
    description: str
    #: The command that reads it, for a user who gave it to another.
    reader: ClassVar[str]
    #: The stable name that scripts see: `BTreeDB5`, `nbt`.
    format: str

    def __init__(self, name: str, source: Source | None) -> None:
        self.name = name
        #: None for a folder.
        self.source = source
        #: Oddities met so far that cost no data.
        self.warnings: list[str] = []
        #: Damaged parts passed over so far, so that they do not hide the rest.
        self.skipped = DamageList()
        #: How many processes `check` may use, if the format can share work out. None is one a core.
        self.jobs: int | None = 1
        #: What `check` has noted down for the rules that span files. It is sent between processes.
        self.survey: object = None

    def covers(self, name: str) -> bool:
        """Whether an entry of this document's folder is part of it, and not a thing apart."""
        return True

    @abstractmethod
    def summary(self) -> dict[str, Value]:
        """What a person wants to know, most telling first, and nothing private."""

    def brief(self) -> dict[str, Value]:
        """The facts that name it in a listing. A format whose summary reads all of it overrides this."""
        return self.summary()

    def identity(self) -> str | None:
        """What tells this world or character from any other, if it has such a thing."""
        facts = self.brief()
        return next((str(facts[name]) for name in _IDENTIFYING if facts.get(name) is not None), None)

    @abstractmethod
    def dump(self) -> Iterator[bytes]:
        """All of it as JSON, streamed."""

    @abstractmethod
    def value_tree(self) -> ValueTree:
        """The file as the query and edit verbs see it."""

    def check(self) -> Iterator[Finding]:
        """Every fault and oddity. A format made of parts overrides this to go on past the first."""
        try:
            for _ in self.dump():
                pass
        except FormatError as error:
            yield Finding.from_error(error, self.name)
        yield from (Finding.from_error(error, self.name) for error in self.skipped)

    def read_through(self) -> None:
        """Reach every part and test its checksum, or raise FormatError. `check` takes far longer."""
        self.summary()
        for error in self.skipped:
            raise error
