"""What a set of mods defines, arranged for looking up the names in a save."""

from __future__ import annotations

import functools
from collections import defaultdict

from sbtool.core.errors import UsageError
from sbtool.games.starbound.formats.assets.order import BASE
from sbtool.games.starbound.mods.loading import kinds
from sbtool.games.starbound.mods.loading.mod_index import ModIndex, load_mod_index
from sbtool.games.starbound.mods.loading.mod_set import ModChoice
from sbtool.games.starbound.mods.loading.unseen import unseen_mods

#: A name, or the id of a material, matmod or liquid.
Key = str | int

# No real bag is near this, and padding one to a mistyped size must not take all memory.
_LARGEST_SIZE = 10_000
_DOUBTS = {
    kinds.DOUBTFUL: "unless a broken file is meant to",
    kinds.UNSETTLED: "unless mods of equal priority load in another order",
}


class KnownNames:
    def __init__(self, choice: ModChoice, index: ModIndex, before: KnownNames | None = None) -> None:
        self.engine = index.engine
        self.is_server = choice.is_server
        self.unseen = unseen_mods(choice, index.found)
        self.unseen.signs.extend(one.problem for one in index.problems if one.kind == "nested")
        self.mods = index.mods
        self.unopened = index.unopened
        self.stops = sum(problem.effect == "stops" for problem in index.problems)
        #: With `--without`, what is known while those mods are still there.
        self.before = before
        self._file_lists = index.file_lists
        self._owners: dict[str, dict[Key, str]] = defaultdict(dict)
        self._sizes: dict[str, dict[str, int]] = defaultdict(dict)
        self._id_names: dict[tuple[str, Key], str] = {}
        # An item's own file counts before one that only implies it.
        for one in sorted(
            index.definitions, key=lambda one: (one.kind in kinds.IMPLIED_ITEMS, one.first_mod != BASE)
        ):
            self._add(one)

    def owner(self, kind: str, key: Key) -> str | None:
        """The mod without which it would be missing."""
        if kind in kinds.FILE_KINDS:
            return self._file_owners.get(key)
        return self._owners[kind].get(key.lower() if kind == "species" and isinstance(key, str) else key)

    def lacks(self, kind: str, key: Key) -> bool:
        """Whether no mod defines it. A kind that a config lists is judged only if that config was read."""
        is_judged = kind not in kinds.LISTED_IN_CONFIGS or kind in self._owners[kinds.CONFIG]
        return is_judged and self.owner(kind, key) is None

    def is_doubtful(self, key: Key) -> bool:
        return self.doubt(key) is not None

    def doubt(self, key: Key) -> str | None:
        """Why a name that seems to be missing may not be so for good, as a clause."""
        return next((text for kind, text in _DOUBTS.items() if str(key) in self._owners[kind]), None)

    def sizes(self, kind: str) -> dict[str, int]:
        return self._sizes[kind]

    def name_of(self, kind: str, key: Key) -> str | None:
        return self._id_names.get((kind, key)) or (self.before.name_of(kind, key) if self.before else None)

    def ids(self, kind: str) -> dict[str, int]:
        """The ids of materials, matmods or liquids by name, in load order."""
        return {name: int(key) for (of, key), name in self._id_names.items() if of == kind}

    @functools.cached_property
    def _file_owners(self) -> dict[Key, str]:
        # The first source that has a path counts, and the game's own before all.
        lists = sorted(self._file_lists, key=lambda one: one[0] != BASE)
        return {path: mod for mod, paths in reversed(lists) for path in paths.split("\n")}

    def _add(self, one: kinds.DefinedName) -> None:
        kind = "item" if one.kind in kinds.IMPLIED_ITEMS else one.kind
        kind = "material" if kind == "metamaterial" else kind
        self._owners[kind].setdefault(one.name.lower() if kind == "species" else one.name, one.first_mod)
        if one.id is None:
            return
        if kind not in (kinds.BAG, kinds.BAR_GROUPS, kinds.BAR_SLOTS):
            self._owners[kind].setdefault(one.id, one.first_mod)
            self._id_names[kind, one.id] = one.name
        elif 0 <= one.id <= _LARGEST_SIZE:
            self._sizes[kind][one.name] = one.id


def load_known(choice: ModChoice, jobs: int | None = None) -> KnownNames:
    index = load_mod_index(choice, jobs)
    if not index.has_base:
        problem = (
            f"no source is named {BASE}, and without the game's own assets everything would look unknown"
        )
        raise UsageError(problem, "add the game's folder, or its assets/packed.pak, with --assets")
    whole = choice._replace(without=())
    before = KnownNames(whole, load_mod_index(whole, jobs)) if choice.without else None
    return KnownNames(choice, index, before)
