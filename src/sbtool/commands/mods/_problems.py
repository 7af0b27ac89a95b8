"""A problem of a mod in one line."""

from sbtool.core.wording import join_present
from sbtool.games.starbound.mods.loading.problems import ModProblem


def problem_text(problem: ModProblem) -> str:
    has_line = problem.line is None or problem.problem.startswith("line ")
    line = None if has_line else f"line {problem.line}"
    return join_present(": ", ", ".join(problem.mods), problem.asset.rstrip("/"), line, problem.problem)
