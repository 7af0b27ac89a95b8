"""Going on past damage, and keeping its errors without all that their tracebacks hold on to.

A traceback keeps its frames alive, and with them the inflated value that did not parse.
"""

import copy
from collections.abc import Callable

from sbtool.core.errors import FormatError

#: Is given each damaged part, so that reading can go on past it.
OnDamage = Callable[[FormatError], object]


def stop_at_damage(error: FormatError) -> None:
    raise error


def detached(error: FormatError) -> FormatError:
    """The same error, as if it had never been raised."""
    return copy.copy(error)


class DamageList(list[FormatError]):
    def append(self, error: FormatError) -> None:
        super().append(detached(error))
