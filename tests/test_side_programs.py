"""The benchmarks, fuzzers and scripts are not run with the tests, so a moved name could break them unseen."""

import ast
import importlib

import pytest

from tests.support import PROJECT, imported_names


def imports_of_sbtool(folder):
    for path in (PROJECT / folder).rglob("*.py"):
        names = imported_names(ast.parse(path.read_bytes()))
        yield from (name.rpartition(".")[::2] for name in names if name.startswith("sbtool."))


def exists(module, name):
    return hasattr(importlib.__import__(module, fromlist=[name]), name)


@pytest.mark.parametrize("folder", ["benchmarks", "fuzz", "scripts"])
def test_what_they_import_of_sbtool_exists(folder):
    wanted = set(imports_of_sbtool(folder))

    assert wanted
    assert [each for each in wanted if not exists(*each)] == []
