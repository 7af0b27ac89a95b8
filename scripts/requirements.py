"""Print what pyproject.toml requires, for pip's -r: requirements.py [--lowest] [EXTRA...]"""

import argparse
import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"


def requirements(extras=()):
    project = tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]
    optional = project["optional-dependencies"]
    return [*project["dependencies"], *(line for extra in extras for line in optional[extra])]


def at_lowest(requirement):
    """The same requirement, held to its lower bound."""
    versions, semicolon, marker = requirement.partition(";")
    if not re.search("[>=]=", versions):
        raise ValueError(f"{requirement} has no lower bound")
    return versions.replace(">=", "==") + semicolon + marker


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lowest", action="store_true", help="hold each to its lower bound")
    parser.add_argument("extras", nargs="*")
    options = parser.parse_args()
    for line in requirements(options.extras):
        print(at_lowest(line) if options.lowest else line)
