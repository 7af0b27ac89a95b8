"""What the game does about a broken rule, in the words that all findings use."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from sbtool.core.wording import count_text, join_present
from sbtool.documents.findings import Finding

STOPS = "the game stops the world when it loads this"
MAY_CRASH = "which can crash the game"
DROPS = "the game deletes it"
HIDES = "the game hides the character"
SPOILS_ITEM = "the game makes it a perfectlygenericitem, and its name and parameters are lost"
REMOVES_ITEM = "the game removes the item"
CRASHES = "the game crashes"
STOPS_GENERATING = "the game stops the world when it generates new ground"

SHIP_AT_RISK = Finding(
    "note",
    "",
    "playing this character deletes the damaged ship, or resets it to the starter ship",
    "do not play the character until the ship is mended: each try also pushes out one of its backups",
)
NOT_REGENERATED = (
    "the game generates the terrain of a missing region anew, but not dungeons, villages, stations, "
    "a ship's hull or what was built there"
)


def is_ship_name(name: str) -> bool:
    return name.lower().endswith(".shipworld")


def keeps_from_loading(finding: Finding) -> bool:
    """False for a fault that only costs an entity or an item."""
    return finding.severity == "fault" and not finding.problem.endswith((DROPS, SPOILS_ITEM, REMOVES_ITEM))


def may_explain_failure(finding: Finding) -> bool:
    return keeps_from_loading(finding) or finding.problem.endswith(MAY_CRASH)


def condensed(findings: Iterable[Finding]) -> Iterator[Finding]:
    """One finding for each problem, since a wrong metadata record breaks a rule in thousands of regions."""
    places = defaultdict(list)
    for finding in findings:
        places[finding._replace(place="")].append(finding.place)
    for finding, (first, *others) in places.items():
        yield finding._replace(place=f"{first} and {len(others):,} more" if others else first)


def unloadable_warnings(faults: Sequence[Finding]) -> list[str]:
    """One sentence for the faults that a file is written with all the same."""
    if not faults:
        return []
    more = f" (and {count_text(len(faults) - 1, 'more fault')})" if faults[1:] else ""
    return [f"{join_present(': ', faults[0].place, faults[0].problem)}{more}; `sbtool check` tells more"]


def added_notes(before: Iterable[Finding], after: Iterable[Finding]) -> list[str]:
    """The notes that a change brings, as sentences."""
    notes = [finding for finding in after if finding.severity == "note"]
    old = {finding.problem for finding in before} if notes else set()
    return [f"{note.place}: {note.problem}" for note in condensed(notes) if note.problem not in old]
