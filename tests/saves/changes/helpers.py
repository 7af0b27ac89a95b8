"""Changes to make in the server of conftest.py, and ways to age and damage what they leave."""

import time

from sbtool.saves.store.location import default_store
from sbtool.saves.store.store import Store
from tests.saves.support import tree
from tests.support import overwrite, sbtool_json

REGION = "region/r.0.0.mca"


def backup(folder):
    return sbtool_json("save", "backup", "--dir", folder, "--json")["id"]


def trim(world, x=0):
    return sbtool_json("minecraft", "trim", world, "--box", f"{x},0,{x + 15},15", "--json")["undo"]


def ids(*folder):
    """The oldest first."""
    listed = sbtool_json("save", "history", *(["--dir", *folder] if folder else []), "--json")
    return [snapshot["id"] for snapshot in reversed(listed)]


def latest(*folder):
    line = ["save", "restore", "latest", *(["--dir", *folder] if folder else []), "--dry-run", "--json"]
    return sbtool_json(*line)["id"]


def files(folder):
    return {
        path: data for path, data in tree(folder).items() if data is not None and "sbtool-bak" not in path
    }


def ruin(region):
    overwrite(region, 8192, bytes(region.stat().st_size - 8192))


def rewrite(snapshot_id, **facts):
    store = Store(default_store())
    with store.locked():
        (snapshot,) = (each for each in store.snapshots if each.id == snapshot_id)
        store.put(snapshot._replace(**facts), store.entries(snapshot))


def age(snapshot_id, days):
    rewrite(snapshot_id, unix_time=int(time.time()) - days * 24 * 3600)
