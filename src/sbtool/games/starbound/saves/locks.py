"""The game locks its universe, and with it the whole storage folder."""

from sbtool.core.files.locks import has_flock
from sbtool.core.game import GameLock

LOCKS = (GameLock("universe/universe.lock", 2, has_flock), GameLock("universe.lock", 0, has_flock))
