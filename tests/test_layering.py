"""Imports point down, nothing is in a cycle, and each game keeps to its own package."""

import ast
import graphlib
import re
from collections import defaultdict

import pytest

from sbtool.games import GAMES
from tests.support import PROJECT, imported_names

SOURCE = PROJECT / "src"
LAYERS = ["cli", "commands", "output", "api", "ops", "games", "saves", "pictures", "documents", "core"]
SHARED = LAYERS[LAYERS.index("games") + 1 :]
GAME_NAMES = [module.rpartition(".")[2] for module in GAMES]
NAMES_A_GAME = re.compile("|".join([*GAME_NAMES, "bedrock", "mojang"]), re.IGNORECASE)


def module_name(path):
    return tuple(part for part in path.relative_to(SOURCE).with_suffix("").parts if part != "__init__")


@pytest.fixture(scope="module")
def trees():
    found = {module_name(path): ast.parse(path.read_text("utf-8")) for path in SOURCE.rglob("*.py")}
    assert len(found) > 300
    return found


@pytest.fixture(scope="module")
def imports(trees):
    """Pairs of a module and what it imports, in a function or only for type checking too."""
    pairs = set()
    for module, tree in trees.items():
        for name in imported_names(tree):
            parts = tuple(name.split("."))
            pairs.add((module, parts if parts in trees or len(parts) == 1 else parts[:-1]))
    return pairs


@pytest.fixture(scope="module")
def own_imports(imports):
    """Less the package itself, which is only the library's list of names."""
    return {(user, used) for user, used in imports if used[0] == "sbtool" and min(len(user), len(used)) > 1}


def words_of(tree):
    """Every identifier and string but the docstrings."""
    docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if id(node) not in docstrings:
            yield from (str(value) for _, value in ast.iter_fields(node) if isinstance(value, str | bytes))


def cycle_among(pairs):
    graph = defaultdict(set)
    for user, used in pairs:
        graph[".".join(user)].add(".".join(used))
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def as_siblings(user, used):
    """The two packages or modules, side by side in one package, that hold these."""
    depth = next(
        (index for index, pair in enumerate(zip(user, used, strict=False)) if len(set(pair)) > 1), None
    )
    return None if depth is None else (user[: depth + 1], used[: depth + 1])


def test_imports_point_down_only(own_imports):
    ranks = {layer: rank for rank, layer in enumerate(["__main__", *LAYERS])}
    ranks |= dict.fromkeys(GAME_NAMES, ranks["api"] - 0.5)

    assert [(user, used) for user, used in own_imports if ranks[used[1]] < ranks[user[1]]] == []


def test_no_modules_import_each_other_in_a_circle(own_imports):
    assert cycle_among(own_imports) is None


def test_no_packages_import_each_other_in_a_circle(own_imports):
    assert cycle_among(filter(None, (as_siblings(*pair) for pair in own_imports))) is None


def test_no_game_imports_another(own_imports):
    inside = [(user, used) for user, used in own_imports if user[1] == used[1] == "games"]

    assert len(inside) > 100
    assert [(user, used) for user, used in inside if user[:3] != used[:3]] == []


def test_every_package_in_games_is_a_listed_game(trees):
    assert {module[2] for module in trees if module[1:2] == ("games",) and module[2:]} == set(GAME_NAMES)


def test_shared_code_names_no_game(trees):
    shared = {module: tree for module, tree in trees.items() if module[1:] and module[1] in SHARED}
    words = [(module, word) for module, tree in shared.items() for word in [*module, *words_of(tree)]]

    assert len(words) > 10_000
    assert [(module, word) for module, word in words if NAMES_A_GAME.search(word)] == []


def is_for_operations(module):
    """Whether a module has transactions, stores, editors, writers or rules."""
    name = ".".join(module)
    below = ("sbtool.saves", "sbtool.documents.editing", "sbtool.documents.check", "sbtool.core.files.safe_")
    is_of_a_game = module[1] == "games" and not {"rules", "writing", "changing", "draft"}.isdisjoint(module)
    return name.startswith((*below, "sbtool.documents.rules")) or is_of_a_game


def test_commands_leave_every_change_and_check_to_operations(own_imports):
    of_commands = {(user, used) for user, used in own_imports if user[1] in ("cli", "commands")}

    assert any(user[1] == "ops" and is_for_operations(used) for user, used in own_imports)
    assert (
        sorted(
            (user, used) for user, used in of_commands if used[1] != "commands" and is_for_operations(used)
        )
        == []
    )


def test_commands_do_not_reach_them_through_the_context(trees):
    reserved = {"store", "transaction", "destination", "apart_from", "for_document"}
    used = [
        (module, node.attr)
        for module, tree in trees.items()
        for node in ast.walk(tree)
        if module[1:2] == ("commands",) and isinstance(node, ast.Attribute)
    ]

    assert len(used) > 500
    assert [(module, name) for module, name in used if name in reserved] == []


def test_only_a_transaction_or_a_snapshot_changes_a_save_folder(trees):
    def calls_it(tree):
        return "sbtool.saves.commit.change.change_folder" in imported_names(tree)

    callers = {".".join(module[1:]) for module, tree in trees.items() if calls_it(tree)}

    assert callers == {"saves.transaction", "saves.restore", "saves.profiles", "saves.undo.snapshots"}


def test_only_the_top_layers_talk_to_the_user(imports):
    library = [
        (user, used) for user, used in imports if user[1:] and user[1] in ("api", "ops", "games", *SHARED)
    ]

    assert [(user, used) for user, used in library if used[0] in ("click", "rich", "tqdm")] == []
