"""NBT values as plain JSON, made for jq. Tag types are dropped; `typed_json` keeps them."""

import orjson

from sbtool.core.tagged.tags import ShadowedKey
from sbtool.core.text import without_surrogates
from sbtool.core.values import Value


def to_plain(value: Value) -> Value:
    """`value` without what JSON tools reject: shadowed keys go, and a lone surrogate becomes U+FFFD."""
    try:
        # orjson refuses both, and finds that there are none far sooner than a walk would.
        orjson.dumps(value, lambda _: None)
    except orjson.JSONEncodeError:
        return _cleaned(value)
    return value


def _cleaned(value: Value) -> Value:
    if isinstance(value, str):
        return without_surrogates(str(value))
    if isinstance(value, list):
        return [_cleaned(item) for item in value]
    if isinstance(value, dict):
        return {_cleaned(key): _cleaned(item) for key, item in value.items() if type(key) is not ShadowedKey}
    return value
