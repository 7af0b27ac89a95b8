"""All that is learned by reading a set of mods, kept between runs."""

from __future__ import annotations

from typing import NamedTuple

from sbtool.core.gc_pause import CollectorPause
from sbtool.core.values import Value
from sbtool.games.starbound.formats.assets.cache import remembered
from sbtool.games.starbound.formats.assets.engine import Engine
from sbtool.games.starbound.formats.assets.json_files import may_be_json
from sbtool.games.starbound.formats.assets.order import BASE
from sbtool.games.starbound.formats.assets.sources import Finder
from sbtool.games.starbound.formats.assets.stack import AssetStack
from sbtool.games.starbound.mods.loading import name_checks
from sbtool.games.starbound.mods.loading.kinds import INGREDIENT, DefinedName
from sbtool.games.starbound.mods.loading.mod_set import ModChoice, open_mods
from sbtool.games.starbound.mods.loading.patch_checks import ignored_patch_problem
from sbtool.games.starbound.mods.loading.problems import ModProblem, gravest_first, unreadable
from sbtool.games.starbound.mods.loading.scanning import scan
from sbtool.games.starbound.mods.loading.source_checks import source_problems


class ModIndex(NamedTuple):
    engine: Engine
    #: The label of each loaded source, in load order, with its title.
    mods: dict[str, str | None]
    #: The causes for which sources did not open.
    unopened: list[str]
    #: How many files were read, patches among them.
    files: int
    #: Patches that were not tried, since what they change is not there.
    idle_patches: int
    problems: list[ModProblem]
    definitions: list[DefinedName]

    @property
    def has_base(self) -> bool:
        return BASE in self.mods


def is_indexed(path: str) -> bool:
    # A pak in a mod's folder is reported, and so counts as a change.
    return may_be_json(path) or path.endswith((".patch.lua", ".pak"))


def load_mod_index(choice: ModChoice, jobs: int | None = None) -> ModIndex:
    settings, finder = [repr(choice.engine), *choice.without], Finder(is_indexed)
    with CollectorPause():
        engine, mods, *counts, problems, definitions = remembered(
            "mods", choice.paths, settings, finder, lambda: _read(choice, finder, jobs)
        )
        rows = list(map(ModProblem._make, problems)), list(map(DefinedName._make, definitions))
        return ModIndex._make([Engine._make(engine), dict(mods), *counts, *rows])


def _read(choice: ModChoice, finder: Finder, jobs: int | None) -> Value:
    """The fields of a `ModIndex`, as the cache can hold them."""
    mods = open_mods(choice, finder)
    loaded = mods.order.loaded
    stack = AssetStack(loaded, mods.engine)
    has_base = any(source.name == BASE for source in loaded)
    scanned = scan(stack, has_base, jobs)
    definitions = name_checks.without_idle_recipes(list(map(DefinedName._make, scanned.definitions)))
    problems = [
        *source_problems(mods),
        *scanned.problems,
        *(unreadable(error, "stops", file.path, file.mod) for file, error in stack.broken_lists),
        *(ignored_patch_problem(stack, file) for file in stack.ignored),
        *name_checks.duplicates(definitions, stack),
        *(name_checks.unknown_ingredients(definitions, stack) if has_base else ()),
    ]
    return [
        list(mods.engine),
        [[source.label, source.title] for source in loaded],
        [cause for _, cause in mods.unopened],
        sum(len(source.files) for source in loaded),
        len(stack.without_target),
        list(map(list, gravest_first(problems))),
        [list(one) for one in definitions if one.kind != INGREDIENT],
    ]
