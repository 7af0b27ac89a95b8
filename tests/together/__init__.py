"""All that changes saves, tested together."""

import pytest

pytest.register_assert_rewrite(*(f"{__name__}.{name}" for name in ("machine", "playthrough", "promises")))
