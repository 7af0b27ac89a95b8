"""The compiled modules behave as their source does. `make test-compiled` runs these."""

import importlib
import json
import os
import subprocess
import sys

import pytest

from sbtool.core.binary.cursor import IS_COMPILED
from tests.compiled import outcomes
from tests.support import PROJECT, sbtool

SOURCE = PROJECT / "src"
needs_compiled = pytest.mark.skipif(
    not IS_COMPILED, reason="sbtool runs interpreted; see `make test-compiled`"
)


def python(*arguments, **settings):
    return subprocess.check_output([sys.executable, *arguments], cwd=PROJECT, env=os.environ | settings)


@pytest.fixture(scope="module")
def interpreted():
    return json.loads(python("-m", outcomes.__name__, PYTHONPATH=str(SOURCE)))


def test_version_says_how_every_module_with_c_types_runs():
    names = [".".join(path.relative_to(SOURCE).with_suffix("").parts) for path in SOURCE.rglob("*.pxd")]
    files = [importlib.import_module(name).__file__ for name in names]

    ways = {"(interpreted)" if file.endswith(".py") else "(compiled)" for file in files}

    assert ways == {sbtool("--version").stdout.split()[-1]}


@needs_compiled
@pytest.mark.parametrize("kind", outcomes.KINDS, ids=lambda kind: kind.__name__)
def test_compiled_code_gives_the_results_and_errors_of_interpreted_code(interpreted, kind):
    found = list(kind())

    assert not interpreted["is_compiled"]
    assert {"Error: " in outcome for outcome in found} == {True, False}
    assert [pair for pair in zip(found, interpreted[kind.__name__], strict=True) if pair[0] != pair[1]] == []


def test_the_deepest_nesting_fits_in_the_megabyte_of_stack_that_windows_gives():
    script = f"""
import threading
from {outcomes.__name__} import nesting
threading.stack_size(1 << 20)
threading.Thread(target=lambda: print(*("deeper" in outcome for outcome in nesting()))).start()
"""

    assert python("-c", script).split() == [b"False"] * 5 + [b"True"] * 14
