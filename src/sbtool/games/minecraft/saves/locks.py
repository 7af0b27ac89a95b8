"""Java locks a world, and Bedrock its database."""

from sbtool.core.files.locks import has_record_lock
from sbtool.core.game import GameLock

LOCKS = (GameLock("session.lock", 5, has_record_lock), GameLock("db/LOCK", 1, has_record_lock))
