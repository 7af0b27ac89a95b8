"""Keeping errors to report later, without all that their tracebacks hold on to.

A traceback keeps its frames alive, and with them the inflated value that did not parse.
"""

import copy

from sbtool.core.errors import FormatError


def detached(error: FormatError) -> FormatError:
    """The same error, as if it had never been raised."""
    return copy.copy(error)


class DamageList(list[FormatError]):
    def append(self, error: FormatError) -> None:
        super().append(detached(error))
