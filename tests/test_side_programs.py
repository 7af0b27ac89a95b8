"""The benchmarks, fuzzers and scripts are not run with the tests, so a moved name could break them unseen."""

import ast
import importlib

import pytest

from tests.support import PROJECT


def imports_of_sbtool(folder):
    for path in (PROJECT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("sbtool"):
                yield from ((node.module, alias.name) for alias in node.names)


def exists(module, name):
    return hasattr(importlib.__import__(module, fromlist=[name]), name)


@pytest.mark.parametrize("folder", ["benchmarks", "fuzz", "scripts"])
def test_what_they_import_of_sbtool_exists(folder):
    wanted = set(imports_of_sbtool(folder))

    assert wanted
    assert [each for each in wanted if not exists(*each)] == []
