"""The game loads a file as what its name says that it is."""

from sbtool.documents.base import Document

_WORLD = "Starbound world"
# How the descriptions start. The first betas call a character a player.
_KINDS = {
    ".player": ("Starbound character", "Starbound player"),
    ".clientcontext": ("Starbound client context",),
    ".world": (_WORLD,),
    ".shipworld": (_WORLD,),
    ".tempworld": (_WORLD,),
    ".chunks": ("Starbound star map",),
}
# Of a database, the name in its header is judged when it is checked.
_ANY_DATABASE = "Starbound database"


def expected_instead(suffix: str, document: Document) -> str | None:
    kinds = _KINDS[suffix]
    is_database = document.description == _ANY_DATABASE and suffix not in (".player", ".clientcontext")
    return None if is_database or document.description.startswith(kinds) else f"a {kinds[0]}"
