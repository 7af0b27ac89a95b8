import zlib

import pytest

from sbtool.core.binary.compression import inflate
from sbtool.core.errors import UsageError


def test_a_malformed_limit_is_reported_for_a_small_value_too(monkeypatch):
    monkeypatch.setenv("SBTOOL_MAX_INFLATE_MB", "lots")

    with pytest.raises(UsageError, match="SBTOOL_MAX_INFLATE_MB must be a positive whole number"):
        inflate(zlib.compress(b"small"), "a.world")
