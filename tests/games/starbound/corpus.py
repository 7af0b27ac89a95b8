"""Choosing among the real files."""

from tests.support import corpus_cases

# The few larger files add seconds, and no new case.
_LARGEST = 1_200_000


def real_files(game, *kinds, where=lambda facts: True, largest=_LARGEST):
    """Like `corpus_cases`, for the files whose expected facts pass `where`."""

    def is_wanted(path, facts):
        return path is None or (where(facts) and path.stat().st_size <= largest)

    return [case for case in corpus_cases(game, *kinds) if is_wanted(*case.values)]


def is_modern(facts):
    return facts["format"] == "BTreeDB5"


def is_modern_world(facts):
    return "width" in facts and is_modern(facts)


def is_beta_world(facts):
    return "width" in facts and not is_modern(facts)
