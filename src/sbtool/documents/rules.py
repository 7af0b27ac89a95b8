"""Holding a change to the rules of its game: it may keep the faults that were there, and add none."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Iterable, Iterator

from sbtool.core.errors import FormatError, UsageError
from sbtool.core.files.source import Source
from sbtool.core.wording import count_text, join_present
from sbtool.documents.findings import Finding


def added_faults(before: Iterable[Finding], after: Iterable[Finding]) -> list[Finding]:
    """The faults that are new in `after`, and not just moved. `before` is read only if `after` has any."""
    faults = [finding for finding in after if finding.severity == "fault"]
    old = Counter(finding for finding in before if finding.severity == "fault") if faults else Counter()
    elsewhere = list((Counter(faults) - old).elements())
    gone = Counter(finding.problem for finding in (old - Counter(faults)).elements())
    added = []
    for fault in elsewhere:
        gone[fault.problem] -= 1
        if gone[fault.problem] < 0:
            added.append(fault)
    return added


def refuse_new_faults(old: Source, content: bytes) -> None:
    """Hold a whole new version of a file to the rules, for a writer that does not check part by part."""
    from sbtool.documents.check import examine_file

    def findings(source: Source) -> Iterator[Finding]:
        try:
            yield from (item for item in examine_file(source) if isinstance(item, Finding))
        except FormatError as error:
            yield Finding.from_error(error, source.name)

    refuse_faults(
        old.name, added_faults(findings(old), findings(Source(io.BytesIO(content), old.name, old.path)))
    )


def refuse_faults(name: str, faults: list[Finding]) -> None:
    if faults:
        more = f" (and {count_text(len(faults) - 1, 'more fault')})" if faults[1:] else ""
        problem = join_present(": ", name, "not written", faults[0].place, faults[0].problem)
        raise UsageError(problem + more, "--unchecked writes it all the same")
