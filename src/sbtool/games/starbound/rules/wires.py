"""The rules for wires. Each is stored at both of its objects, as the other's position and node."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sbtool.core.values import Value, dig
from sbtool.core.wording import count_text
from sbtool.documents.findings import Finding
from sbtool.games.starbound.formats.world.metadata import as_position, list_at
from sbtool.games.starbound.rules.effects import STOPS

INPUTS, OUTPUTS = "inputWireNodes", "outputWireNodes"

Spot = tuple[float, float]
#: The content of the object at a position, if there is one. Raises FormatError if its region is damaged.
ObjectAt = Callable[[Spot], Value]

_CUT = "`sbtool repair FILE -o OUT` cuts that wire"


class WireEnd(NamedTuple):
    #: INPUTS or OUTPUTS.
    side: str
    node: int
    far_spot: Spot
    far_node: int

    @property
    def far_side(self) -> str:
        return OUTPUTS if self.side == INPUTS else INPUTS


def spot_of(content: Value) -> Spot | None:
    """Where an object or a plant is anchored."""
    position = as_position(dig(content, "tilePosition"))
    return (position[0], position[1]) if position else None


def node_count(content: Value, side: str) -> int:
    return len(list_at(content, side))


def takes_wires(content: Value) -> bool:
    return isinstance(content, dict) and (INPUTS in content or OUTPUTS in content)


def wire_ends(content: Value) -> Iterator[WireEnd]:
    for side in (INPUTS, OUTPUTS):
        for number, node in enumerate(list_at(content, side)):
            for connection in list_at(node, "connections"):
                if end := _parsed(side, number, connection):
                    yield end


def with_connections(content: Value, change: Callable[[str, int, list[Value]], list[Value]]) -> Value:
    """A copy of an entity in which each wire node has what `change` gives for its side, number and wires."""
    content = dict(content)
    for side in (INPUTS, OUTPUTS):
        if isinstance(content.get(side), list):
            content[side] = [
                node | {"connections": change(side, number, node["connections"])}
                if isinstance(dig(node, "connections"), list)
                else node
                for number, node in enumerate(content[side])
            ]
    return content


def without_ends(content: Value, cut: set[WireEnd]) -> Value:
    """A copy of an object's content without those ends of its wires."""
    return with_connections(
        content, lambda side, node, wires: [each for each in wires if _parsed(side, node, each) not in cut]
    )


def wire_finding(content: Value, end: WireEnd, object_at: ObjectAt) -> Finding | None:
    """What is wrong with one end of a wire of the object `content`. The finding has no place."""
    far, where = object_at(end.far_spot), "{:g},{:g}".format(*end.far_spot)
    if not takes_wires(far):
        return Finding(
            "note", "", f"a wire leads to {where}, where no wired object is; the game drops the wire"
        )
    count = node_count(far, end.far_side)
    if not 0 <= end.far_node < count:
        if end.side == OUTPUTS:
            return Finding(
                "note", "", f"a wire leads to input node {end.far_node}, which the object at {where} lacks"
            )
        problem = (
            f"a wire comes from output node {end.far_node} of the object at {where}, "
            f"which has {count_text(count, 'output')}; {STOPS}"
        )
        return Finding("fault", "", problem, _CUT)
    spot = spot_of(content)
    if spot and WireEnd(end.far_side, end.far_node, spot, end.node) not in wire_ends(far):
        return Finding("note", "", f"the object at {where} does not have the other end of a wire")
    return None


def _parsed(side: str, number: int, connection: Value) -> WireEnd | None:
    position, far_node = as_position(dig(connection, 0)), dig(connection, 1)
    if position is None or not isinstance(far_node, int):
        return None
    return WireEnd(side, number, (position[0], position[1]), far_node)
