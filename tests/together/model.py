"""What the saves and the store must hold, given all that has happened. It runs no command."""

import posixpath
from dataclasses import dataclass
from typing import NamedTuple

#: The bytes of files, by their paths.
Files = dict[str, bytes]


def is_in(path, *tops):
    return any(path == top or path.startswith(f"{top}/") for top in tops)


def part_of(files, *tops):
    return {path: content for path, content in files.items() if is_in(path, *tops)}


def differing(one, other):
    return {path for path in one.keys() | other.keys() if one.get(path) != other.get(path)}


class Snapshot(NamedTuple):
    id: str
    folder: str
    profile: str
    #: False for one that was taken for an undo.
    is_backup: bool
    time: int
    #: The files and folders that it is of.
    tops: list[str]
    files: Files


@dataclass
class Change:
    #: The id or the backup file that its undo names.
    target: str
    is_in_store: bool
    profile: str
    before: Files
    after: Files
    #: Its undo may be held up by what else has changed in these, and may put that back too.
    reach: list[str]
    #: The target of the change that it took back.
    undoes: str | None

    @property
    def paths(self):
        return differing(self.before, self.after)

    def is_undone_in(self, files):
        return not self.paths & differing(self.before, files)

    def is_overwritten_in(self, files):
        return bool(self.paths & differing(self.before, files) & differing(self.after, files))

    def is_untouched_in(self, files):
        others = {path for path in differing(self.after, files) - self.paths if is_in(path, *self.reach)}
        return not (others or self.is_overwritten_in(files))


class Model:
    def __init__(self, files):
        self.profile = "default"
        self.profiles = {self.profile: {}}
        #: The oldest first.
        self.snapshots: dict[str, Snapshot] = {}
        self.changes: list[Change] = []
        #: Each path with a content that does not open.
        self.ruined = set()
        #: For each profile, every path with each content that it has had, in the order of their making.
        self.versions = {self.profile: {}}
        #: For each profile and path, the last content that was sound.
        self.last_sound = {self.profile: {}}
        self.write(files)

    @property
    def files(self):
        return self.profiles[self.profile]

    def write(self, files):
        self.profiles[self.profile] = files
        sound = {path: content for path, content in files.items() if (path, content) not in self.ruined}
        self.versions[self.profile] |= dict.fromkeys(sound.items())
        self.last_sound[self.profile] |= sound

    def swap(self, profile):
        for by_profile in (self.profiles, self.versions, self.last_sound):
            by_profile.setdefault(profile, dict(by_profile[self.profile]))
        self.profile = profile

    def damaged(self, profile=None):
        files = self.profiles[profile or self.profile]
        return [path for path, content in files.items() if (path, content) in self.ruined]

    def backups(self, profile=None):
        return [each for each in self._of(profile) if each.is_backup]

    def latest(self, folder, profile=None):
        return [each for each in self.backups(profile) if is_in(folder, each.folder)][-1]

    def sound_copies(self, path, profile=None):
        """In the store, the oldest first. What a repair without any copy leaves of a region is none."""
        copies = [each.files[path] for each in self._of(profile) if path in each.files]
        return [content for content in copies if content and (path, content) not in self.ruined]

    def newest_version(self, path):
        return [content for each, content in self.versions[self.profile] if each == path][-1]

    def newest_change_of(self, path):
        """That still stands: it is no undo, and was not undone."""
        undone = set()
        for change in reversed(self.changes):
            is_lost = change.is_in_store and change.target not in self.snapshots
            if is_lost or change.profile != self.profile or change.target in undone:
                continue
            if change.undoes:
                undone.add(change.undoes)
            elif path in change.paths and not change.is_undone_in(self.files):
                return change
        return None

    def _of(self, profile):
        return [each for each in self.snapshots.values() if each.profile == (profile or self.profile)]


def databases_of(paths):
    """The files of a Bedrock world's `db` are sound only together."""
    return sorted({top for top in map(posixpath.dirname, paths) if top.endswith("/db")})
