"""The names of the files that sbtool leaves beside a game's."""

BACKUP_SUFFIX = ".sbtool-bak"
TEMPORARY_SUFFIX = ".sbtool-tmp"
#: At the top of a save folder, it names the profile that the folder holds.
PROFILE_MARK = ".sbtool-profile"


def is_ours(name: str) -> bool:
    """Whether a file is a backup, a leftover or a mark of sbtool, and so no part of a save."""
    return name.endswith((BACKUP_SUFFIX, TEMPORARY_SUFFIX, PROFILE_MARK))
