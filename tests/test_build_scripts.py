"""What the Makefile and the workflow rely on."""

import subprocess
import sys

import pytest

from sbtool.core.binary.cursor import IS_COMPILED
from scripts.requirements import at_lowest, requirements
from tests.support import PROJECT


def test_each_requirement_can_be_held_to_its_lower_bound():
    assert all("==" in line and ">=" not in line for line in map(at_lowest, requirements(["test"])))
    assert at_lowest("a>=1.2; python_version >= '3'") == "a==1.2; python_version >= '3'"
    with pytest.raises(ValueError, match="no lower bound"):
        at_lowest("a<2")


def test_a_build_that_is_not_compiled_fails_the_workflow():
    done = subprocess.run([sys.executable, PROJECT / "scripts/require_compiled.py"], capture_output=True)

    assert (done.returncode == 0, b"not compiled" in done.stderr) == (IS_COMPILED, not IS_COMPILED)
