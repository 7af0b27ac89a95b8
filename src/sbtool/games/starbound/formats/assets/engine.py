"""The two engines that load assets, and where they differ."""

from typing import NamedTuple


class Engine(NamedTuple):
    title: str
    #: Takes `1e3`, `search`, `merge`, nested lists, objects as patches, and the other kinds of patch file.
    has_extensions: bool
    is_open: bool


VANILLA = Engine("Starbound 1.4.4", has_extensions=False, is_open=False)
OPEN_STARBOUND = Engine("OpenStarbound", has_extensions=True, is_open=True)
#: For naming tiles when nothing tells the engine: a mod that uses an extension is meant to have it.
EITHER = VANILLA._replace(has_extensions=True)

ENGINES = {"vanilla": VANILLA, "openstarbound": OPEN_STARBOUND}
