"""What `find` looks for, and a quick test for bytes that cannot hold it."""

from __future__ import annotations

import copy
import re

from sbtool.core.errors import UsageError
from sbtool.core.markup import Markup
from sbtool.core.values import Float, Value
from sbtool.documents.find.uuids import Uuid
from sbtool.documents.value_types import is_number

# Characters that every format stores as plain UTF-8, and the ones whose case bytes.lower() folds.
_SAFE_RUN = re.compile("[\x01-\ud7ff\ue000-\ufffc]+")
_FOLDED_RUN = re.compile("[\x01-\x7f]+")
_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]+)?")
# A character class or an escape; a character that may be missing; a run of literal text; anything else.
_REGEX_TOKEN = re.compile(
    r"\[\^?\]?(?:\\.|[^\]])*\]|\\(?:[xuUN0-9][\w{} -]*|.)|\{[^}]*\}|[\w :,](?=[*?{])|([\w :,])|.", re.DOTALL
)


class Needle:
    def __init__(
        self, pattern: str, is_regex: bool = False, ignore_case: bool = False, exact: bool = False
    ) -> None:
        if not pattern:
            raise UsageError("the pattern is empty")
        flags = re.IGNORECASE if ignore_case else 0
        try:
            self._regex = re.compile(pattern if is_regex else re.escape(pattern), flags)
        except (re.error, OverflowError, RecursionError) as error:
            raise UsageError(f"not a regular expression: {error}") from None
        self._is_regex = is_regex
        self._exact = exact
        self._match = self._regex.fullmatch if exact else self._regex.search
        self._ignore_case = ignore_case
        self.number = None if is_regex else _as_number(pattern)
        required = _required_texts(pattern) if is_regex else [pattern]
        # Numbers are not stored as their digits, so no bytes can be ruled out for one.
        self._clues = [self._clue(text) for text in required] if self.number is None else []
        self.uuid = None if is_regex else Uuid.parse(pattern)
        self.may_be_a_name = self.uuid is None and any(map(str.isalpha, pattern))
        self._markup: Markup | None = None
        self._clues_with_codes: list[re.Pattern[bytes]] = []

    def through(self, markup: Markup | None) -> Needle:
        """A needle that also matches text as it reads without these codes."""
        needle = copy.copy(self)
        needle._markup = markup
        needle._clues_with_codes = [markup.interrupting(clue) for clue in self._clues] if markup else []
        return needle

    def search(self, text: str) -> tuple[int, int] | None:
        """The span of the first match."""
        if match := self._match(text):
            return match.span()
        markup = self._markup
        if markup and markup.sign in text and (match := self._match(markup.strip(text))):
            return markup.stored_span(text, *match.span())
        return None

    def replace(self, text: str, replacement: str) -> str:
        """Replace each match. After a regular expression, `\\1` stands for its first group."""

        def new_text(match: re.Match[str]) -> str:
            return match.expand(replacement) if self._is_regex else replacement

        if self._markup and (plain := self._markup.strip(text)) != text:
            shown = self._matches(plain)
            # A pattern may also be meant for the codes themselves.
            if len(shown) > len(self._matches(text)):
                return self._markup.replaced(text, ((match.span(), new_text(match)) for match in shown))
        if not self._exact:
            return self._regex.sub(new_text, text)
        return new_text(whole) if (whole := self._regex.fullmatch(text)) else text

    def require_usable(self, replacement: str) -> None:
        try:
            self._regex.sub(replacement if self._is_regex else "", "")
        except (re.error, IndexError) as error:
            raise UsageError(f"the replacement does not fit the regular expression: {error}") from None

    def equals(self, value: Value) -> bool:
        return is_number(value) and self.number == (value.shortest() if isinstance(value, Float) else value)

    def may_be_in(self, data: bytes) -> bool:
        haystack = data.lower() if self._ignore_case else data
        if self._markup and self._markup.sign.encode() in data:
            has_clue = any(clue.search(haystack) for clue in self._clues_with_codes)
        else:
            has_clue = any(clue in haystack for clue in self._clues)
        return has_clue or not self._clues or (self.uuid is not None and self.uuid.may_be_in(data))

    def _matches(self, text: str) -> list[re.Match[str]]:
        return list(filter(None, [self._match(text)]) if self._exact else self._regex.finditer(text))

    def _clue(self, text: str) -> bytes:
        runs = (_FOLDED_RUN if self._ignore_case else _SAFE_RUN).findall(text)
        clue: bytes = max(runs, key=len, default="").encode()
        return clue.lower() if self._ignore_case else clue


def _as_number(pattern: str) -> float | None:
    if not _NUMBER.fullmatch(pattern):
        return None
    return float(pattern) if "." in pattern else int(pattern)


def _required_texts(pattern: str) -> list[str]:
    """For each alternative of a regular expression, text that any match must hold. Empty if it has groups."""
    alternatives = [[""]]
    for token in _REGEX_TOKEN.finditer(pattern):
        if token[0] == "(":
            return []
        if token[0] == "|":
            alternatives.append([""])
        elif token[1]:
            alternatives[-1][-1] += token[1]
        else:
            alternatives[-1].append("")
    return [max(runs, key=len) for runs in alternatives]
