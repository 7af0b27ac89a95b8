"""Naming keys and roots on the command line."""

from typing import Any

import click

from sbtool.commands.options.common import Callback
from sbtool.core.errors import NotFoundError, UsageError
from sbtool.games.starbound.formats.btree.reader import BTree, Pair


class HexKey(click.ParamType):  # type: ignore[type-arg]
    name = "HEX"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> bytes:
        try:
            return value if isinstance(value, bytes) else bytes.fromhex(value.lower().removeprefix("0x"))
        except ValueError:
            self.fail(f"expected pairs of hex digits, not {value!r}", param, ctx)


def require_whole_key(tree: BTree, key: bytes) -> None:
    size = tree.header.key_size
    if len(key) != size:
        raise UsageError(f"{tree.source.name}: keys have {2 * size} hex digits, not {2 * len(key)}")


def require_pair(tree: BTree, key: bytes) -> Pair:
    require_whole_key(tree, key)
    pair = tree.get(key)
    if pair is None:
        raise NotFoundError(f"{tree.source.name}: no key {key.hex()}", "`sbtool btree ls` lists the keys")
    return pair


def other_root_option(function: Callback) -> Callback:
    description = "Read the commit before the live one. Parts of it may have been overwritten."
    return click.option("--other-root", is_flag=True, help=description)(function)
