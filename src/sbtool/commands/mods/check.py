from collections import Counter

import click

from sbtool.commands.base.command import Command
from sbtool.commands.mods._choosing import set_options
from sbtool.commands.mods._problems import problem_text
from sbtool.commands.options.common import jobs_option, listing_options
from sbtool.core.errors import EXIT_NO
from sbtool.core.wording import count_text
from sbtool.games.starbound.mods.loading.mod_index import ModIndex, load_mod_index
from sbtool.games.starbound.mods.loading.mod_set import ModChoice
from sbtool.games.starbound.mods.loading.problems import EFFECTS, ModProblem
from sbtool.output import streams
from sbtool.output.escape import printable
from sbtool.output.listing import print_rows

_COLUMNS = ("severity", "kind", "effect", "mods", "asset", "line", "problem", "advice")
_COLORS = {"fault": "red", "note": "yellow"}


@click.command("check", cls=Command)
@set_options
@jobs_option
@listing_options
def command(choice: ModChoice, jobs: int | None, style: str | None) -> None:
    """Report all that keeps the game from starting, or that it logs.

    That is JSON which the game rejects, bad metadata, names and ids that are defined twice, missing and
    circular dependencies, patches that fail, and recipes that name no item. The gravest come first, and the
    exit code is 1 if there are faults. `mods --help` describes PATH.

    \b
    Examples:
      sbtool mods check Starbound
      sbtool mods check Starbound lantern --json
      sbtool mods check Starbound --without Glowworms --engine openstarbound
    """
    survey = load_mod_index(choice, jobs)
    if style:
        print_rows(map(ModProblem.to_json, survey.problems), _COLUMNS, style, {"mods": ", ".join})
    else:
        _print(survey.problems)
    _summarise(survey)
    if any(problem.severity == "fault" for problem in survey.problems):
        raise click.exceptions.Exit(EXIT_NO)


def _print(problems: list[ModProblem]) -> None:
    """Under a heading for each effect. Advice is given once for the problems in a row that share it."""
    for number, problem in enumerate(problems):
        if number == 0 or problems[number - 1].effect != problem.effect:
            streams.write_line(streams.styled(f"{EFFECTS[problem.effect].capitalize()}:", bold=True))
        label = streams.styled(problem.severity, fg=_COLORS[problem.severity], bold=True)
        streams.write_line(f"  {label}: {printable(problem_text(problem))}")
        following = problems[number + 1 : number + 2]
        if not any((one.effect, one.advice) == (problem.effect, problem.advice) for one in following):
            streams.write_line(
                f"  {streams.styled('next', fg='cyan', bold=True)}: {printable(problem.advice)}"
            )


def _summarise(survey: ModIndex) -> None:
    counts = Counter(problem.severity for problem in survey.problems)
    checked = f"{count_text(survey.files, 'file')} of {count_text(len(survey.mods), 'source')}"
    found = f"{count_text(counts['fault'], 'fault')}, {count_text(counts['note'], 'note')}"
    streams.say(f"Checked {checked} for {survey.engine.title}: {found}")
    if not survey.has_base:
        untried = count_text(survey.idle_patches, "patch", "patches")
        streams.say(f"Without the game's own assets, recipes and {untried} were not tried; add its folder")
