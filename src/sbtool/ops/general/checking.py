"""`check`, with or without the mods that Starbound saves need."""

import functools
from collections.abc import Callable, Iterator, Sequence

from sbtool.core.values import Value
from sbtool.documents.check import Verdict, check_target
from sbtool.documents.walk import find_targets, map_targets
from sbtool.ops.context import Context
from sbtool.ops.starbound.assets import Mods


def check(ctx: Context, paths: Sequence[str], mods: Mods) -> Iterator[dict[str, Value]]:
    """Give the verdict on each file. Whatever is wrong with one is in its row, and not raised."""
    check_one: Callable[..., Verdict] = check_target
    if any(mods):
        from sbtool.games.starbound.mods.usage.checking import check_with_mods

        check_one = functools.partial(check_with_mods, mods.load(ctx, paths))
    targets = find_targets(paths)
    check_one = functools.partial(check_one, jobs=ctx.jobs if len(targets) == 1 else 1)
    for verdict in ctx.tracked(map_targets(check_one, targets, ctx.jobs), "Checking", "files", len(targets)):
        yield verdict.to_json()
