"""Fail unless the sbtool that this Python imports is compiled. A build that cannot compile only warns."""

import sys

from sbtool.core.binary.cursor import IS_COMPILED

if not IS_COMPILED:
    sys.exit("this sbtool is not compiled")
