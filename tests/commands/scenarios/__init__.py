"""The situations whose results are pinned: a module here for each file of tests/public_results/."""

from pathlib import Path
from typing import NamedTuple

from tests.commands.lines import marked


class Scenario(NamedTuple):
    """A command line. Its pins go by its command and `situation`, so that name never changes."""

    situation: str
    line: str
    #: "json", "csv" for a header, or "" where only the exit code is promised.
    prints: str = ""
    #: Lines that run first.
    after: tuple[str, ...] = ()
    #: Ends of the paths whose content is a save's own. With `.*`, the keys of that map are too.
    data: tuple[str, ...] = ()
    #: Patterns, whose first file is cut short once those lines have run.
    damage: tuple[str, ...] = ()


def exits(situation, line, **more):
    return [Scenario(situation, line, **more)]


def prints(situation, line, **more):
    """For a line that prints JSON as it stands."""
    return [Scenario(situation, line, "json", **more)]


def reports(situation, line, **more):
    return prints(situation, f"{line} --json", **more)


def changes(situation, line, **more):
    return reports(situation, line, **more) + reports(f"{situation}, dry run", f"{line} --dry-run", **more)


def lists(situation, line, **more):
    csv = Scenario(f"{situation}, csv", f"{line} --format csv", "csv", **more)
    return [*reports(situation, line, **more), csv]


def listing(situation, line, **more):
    """For a command's main listing: also as JSON lines, and failing."""
    jsonl = prints(f"{situation}, jsonl", f"{line} --format jsonl", **more)
    return lists(situation, line, **more) + jsonl + fails(line)


def fails(line, **more):
    """Wrong usage, and each bad input in the place of the line's `<name>`."""
    found = exits("usage", f"{line} --no-such-option")
    if "<" in line:
        name = marked(line)
        for situation, other in [("missing", "absent"), ("unknown format", "junk.bin")]:
            found += exits(situation, line.replace(f"<{name.as_posix()}>", other), **more)
        if name.suffix:
            found += exits("damaged", line, damage=(name.as_posix(),), **more)
    return found


def writes(line, output="out", **more):
    """For a command that writes the file named after `-o`."""
    return [
        *exits("written", f"{line} -o {output}", **more),
        *exits("dry run", f"{line} -o {output} --dry-run", **more),
        *exits("output exists", f"{line} -o taken{Path(output).suffix}", **more),
        *fails(f"{line} -o {output}", **more),
    ]
