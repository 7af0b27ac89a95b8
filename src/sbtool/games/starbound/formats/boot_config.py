"""sbinit.config, which lies beside the game's executable and says where its folders are."""

from __future__ import annotations

from pathlib import Path

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.json.read import read_json
from sbtool.core.values import dig

FILE_NAME = "sbinit.config"


def configured_folders(config: Path, key: str) -> list[Path]:
    """The folder or folders that `key` names. A file that does not open names none."""
    try:
        with Source.open(config) as source:
            setting = dig(read_json(source), key)
    except (FormatError, OSError):
        # It may be the unused file of another system; the usual folders are searched anyway.
        return []
    listed = setting if isinstance(setting, list) else [setting]
    names = [name for name in listed if isinstance(name, str) and name.isprintable()]
    return [config.parent / name.replace("\\", "/") for name in names]
