"""Swapping the profiles of a save folder, and listing them."""

from __future__ import annotations

from pathlib import Path

from sbtool.core.errors import UsageError
from sbtool.core.values import Value
from sbtool.ops.context import Context
from sbtool.ops.result import Result
from sbtool.saves import profiles
from sbtool.saves.commit.profile_mark import unknown_profile
from sbtool.saves.history import home_of_profiles
from sbtool.saves.opening import choose_folder, lock_store, recover_pending


def swap(
    ctx: Context, profile: str, directory: Path | None, new: bool = False, empty: bool = False
) -> Result:
    if empty and not new:
        raise UsageError("--empty needs --new")
    store = ctx.store
    folder = home_of_profiles(store, choose_folder(store, directory, may_be_lost=True))
    if not store.exists and (error := unknown_profile(store, folder)):
        raise error
    with lock_store(store, folder if new else None):
        left = store.profile_of(folder.path)
        changed = (
            profiles.swap_to_new(store, folder, profile, empty)
            if new
            else profiles.swap(store, folder, profile)
        )
    what = f"{folder.path} from {left} to {'the new profile ' if new else ''}{profile}"
    result = ctx.result(
        f"{ctx.did('Swapped', 'swap')} {what}", changed, {"profile": profile, "previous": left}
    )
    if profile == left:
        doubt = "" if store.exists else f"; it has no mark of another, and there is no store at {store.path}"
        result.lines = [f"{folder.path} already holds the profile {profile}{doubt}"]
    return result


def list_profiles(ctx: Context, directory: Path | None) -> list[dict[str, Value]]:
    store = ctx.store
    folder = home_of_profiles(store, choose_folder(store, directory, may_be_lost=True))
    recover_pending(store)
    if error := unknown_profile(store, folder):
        raise error
    return [
        {
            "name": name,
            "current": name == store.profile_of(folder.path),
            "snapshot": head and head.id,
            "time": head and head.time,
            "size": head and head.size,
        }
        for name, head in profiles.profiles_of(store, folder).items()
    ]
