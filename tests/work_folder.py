"""A fresh copy of a hundred sample files for each of a thousand tests, without copying them each time."""

import contextlib
import os
import shutil
import stat


class WorkFolder:
    """One copy goes from test to test, and what each has touched is put right."""

    def __init__(self, pristine):
        self._pristine = pristine
        self._spare = pristine.with_name(f"{pristine.name}-spare")
        self._as_new = {}

    @contextlib.contextmanager
    def at(self, place, monkeypatch):
        """The copy, at `place` and as the current folder."""
        if self._spare.exists():
            self._spare.rename(place)
        else:
            self._as_new = dict(_listing(shutil.copytree(self._pristine, place)))
        monkeypatch.chdir(place)
        yield place
        # Windows cannot rename the current folder.
        monkeypatch.undo()
        # If anything is in the way, the next test gets a new copy.
        with contextlib.suppress(OSError):
            self._put_right(place)
            place.rename(self._spare)

    def _put_right(self, place):
        now = dict(_listing(place))
        if now == self._as_new:
            return
        for name, facts in reversed(now.items()):
            if facts != self._as_new.get(name):
                (os.rmdir if stat.S_ISDIR(facts[0]) else os.unlink)(place / name)
        for name, facts in self._as_new.items():
            if facts == now.get(name):
                continue
            if stat.S_ISDIR(facts[0]):
                (place / name).mkdir()
            else:
                shutil.copy2(self._pristine / name, place / name)
        self._as_new = dict(_listing(place))


def _listing(folder, inside=""):
    """Each folder before what it holds. On Windows, this takes no call to the system for each file."""
    with os.scandir(os.path.join(folder, inside)) as found:
        items = [(os.path.join(inside, item.name), item.stat(follow_symlinks=False)) for item in found]
    for name, status in items:
        if stat.S_ISDIR(status.st_mode):
            yield name, (status.st_mode,)
            yield from _listing(folder, name)
        else:
            yield name, (status.st_mode, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
