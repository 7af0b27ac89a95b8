"""NBT values as plain JSON, made for jq. Tag types are dropped; `typed_json` keeps them."""

from sbtool.core.tagged.tags import ShadowedKey
from sbtool.core.text import without_surrogates
from sbtool.core.values import Value


def to_plain(value: Value) -> Value:
    """`value` without what JSON tools reject: shadowed keys go, and a lone surrogate becomes U+FFFD."""
    import orjson

    try:
        # orjson refuses both, and finds that there are none far sooner than a walk would.
        orjson.dumps(value, lambda _: None)
    except orjson.JSONEncodeError:
        return plain_copy(value)
    return value


def plain_copy(value: Value) -> Value:
    """Like `to_plain`, by a walk, which for a small value is sooner done than loading orjson."""
    if isinstance(value, str):
        return without_surrogates(str(value))
    if isinstance(value, list):
        return [plain_copy(item) for item in value]
    if isinstance(value, dict):
        return {
            plain_copy(key): plain_copy(item) for key, item in value.items() if type(key) is not ShadowedKey
        }
    return value
