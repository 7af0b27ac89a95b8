"""The folders of a clone that the README and the install page name."""

import shutil

from tests.support import PROJECT


def populate(folder):
    for name in ("examples", "man"):
        shutil.copytree(
            PROJECT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True
        )
