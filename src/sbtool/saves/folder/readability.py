"""Whether a copy of a file can be read less well than an earlier one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from sbtool.core.errors import FormatError, LimitError, SbtoolError
from sbtool.core.files.source import Source
from sbtool.core.wording import join_present
from sbtool.documents.check import examine_file
from sbtool.documents.detect import identify
from sbtool.documents.findings import Finding
from sbtool.documents.nodes import Frame, Part, Shelf

_FIRST_LOOK = 4096


class Copy(NamedTuple):
    #: Where the bytes are.
    content: str
    #: Where the file belongs, which tells a damaged file's format and where a region's large chunks are.
    place: str
    size: int

    @contextmanager
    def opened(self) -> Iterator[Source]:
        with Source(open(self.content, "rb", buffering=0), self.place, Path(self.place)) as source:
            yield source


class Versions(NamedTuple):
    earlier: Copy
    later: Copy
    #: False for a file of no format of ours, in which only zeros show damage.
    is_parsed: bool = True
    #: Whether the game only ever adds parts to the file.
    only_grows: bool = False
    #: Whether it was damaged in between. It is then whole again only with all the parts that it had.
    was_damaged: bool = False
    #: Whether to decode all of it and hold it to the game's rules, beyond testing its checksums.
    is_thorough: bool = True


class Health(NamedTuple):
    """Of the later copy."""

    is_sound: bool
    #: Its problem, unless the earlier copy was no better.
    loss: str | None = None


def compare(versions: Versions) -> Health:
    """The earlier copy is opened only if need be."""
    earlier, later, is_parsed, only_grows, was_damaged, is_thorough = versions
    # A power cut leaves a file its size, and a program that takes parts out makes it smaller.
    kept_its_size = later.size >= earlier.size > 0
    if (kept_its_size or only_grows) and later.size and _is_zeros(later) and not _is_zeros(earlier):
        return Health(False, "it is all zeros")
    if is_parsed and (problems := _problems_with(later, is_thorough)):
        return Health(False, problems[0] if _was_better(versions, len(problems)) else None)
    must_keep_parts = (only_grows and kept_its_size) or was_damaged
    if must_keep_parts and (was := len(_parts(earlier))) > (now := len(_parts(later))):
        return Health(False, f"it lists {now:,} of the {was:,} parts that it had")
    return Health(True)


def _was_better(versions: Versions, problems_now: int) -> bool:
    problems = _problems_with(versions.earlier, versions.is_thorough)
    if not problems:
        return not versions.only_grows or bool(_parts(versions.earlier))
    was, now = _readable_parts(versions.earlier), _readable_parts(versions.later)
    return was > now or (was == now > 0 and len(problems) < problems_now)


def _is_zeros(copy: Copy) -> bool:
    with suppress(SbtoolError, OSError), copy.opened() as source:
        return not any(source.head(_FIRST_LOOK)) and not any(part.strip(b"\0") for part in source.chunks())
    return False


def _problems_with(copy: Copy, is_thorough: bool) -> list[str]:
    try:
        with copy.opened() as source:
            if source.size == 0:
                return ["the file is empty"]
            if not is_thorough:
                identify(source).read_through()
                return []
            faults = (
                item
                for item in examine_file(source)
                if isinstance(item, Finding) and item.severity == "fault"
            )
            return [join_present(": ", fault.place, fault.problem) for fault in faults]
    except LimitError:
        return []
    except FormatError as error:
        return [str(error).removeprefix(f"{copy.place}: ")]
    except (SbtoolError, OSError) as error:
        return [str(error)]
    except Exception as error:
        # A fault in a parser must not cost the backup.
        return [f"{type(error).__name__}: {error}"]


def _parts(copy: Copy) -> list[Part]:
    with suppress(Exception), copy.opened() as source:
        return list(_shelved(source))
    return []


def _readable_parts(copy: Copy) -> int:
    """A file with one bad chunk is still worth far more than its ruin."""
    count = 0
    with suppress(Exception), copy.opened() as source:
        for part in _shelved(source):
            with suppress(FormatError):
                (part.inflated or part.load)()
                count += 1
    return count


def _shelved(source: Source) -> Iterator[Part]:
    root = identify(source).value_tree().root
    for member in root.values() if isinstance(root, Frame) else ():
        if isinstance(member, Shelf):
            with suppress(FormatError):
                yield from (part for _, part in member.items())
