"""Handing on keys one at a time.

Textual gives a key to whatever has the focus on its arrival. Of keys that arrive together, as over ssh or
from a busy moment, those meant for a window that is yet to open would be lost, and the rest reordered.
"""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections import deque
from collections.abc import Awaitable, Callable

from textual.app import App
from textual.dom import DOMNode
from textual.events import Event

SEARCH_GROUP = "search"
_POLL_SECONDS = 0.01
# A search may take minutes, and Esc has to get through to it.
_PATIENCE_SECONDS = 0.5


class KeyQueue:
    def __init__(self, app: App[None], hand_on: Callable[[Event], Awaitable[None]]) -> None:
        self._app, self._hand_on = app, hand_on
        self._waiting: deque[Event] = deque()

    def add(self, event: Event) -> None:
        self._waiting.append(event)
        if len(self._waiting) == 1:
            self._app.run_worker(self._drain(), group="keys")

    async def _drain(self) -> None:
        while self._waiting and self._app.screen_stack:
            was_searching = self._is_searching()
            await self._hand_on(self._waiting[0])
            await self._settle()
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while self._is_searching() and not was_searching and time.monotonic() < deadline:
                await asyncio.sleep(_POLL_SECONDS)
            self._waiting.popleft()

    def _is_searching(self) -> bool:
        return any(worker.group == SEARCH_GROUP and not worker.is_finished for worker in self._app.workers)

    async def _settle(self) -> None:
        """Wait for a key to bubble up to its binding, and what that sends too, perhaps to a new screen."""
        passed: list[list[DOMNode]] = []
        while passed[-2:] != [chain := self._chain()] * 2:
            for node in chain:
                await _catch_up(node)
            passed.append(chain)

    def _chain(self) -> list[DOMNode]:
        """The nodes from the focus to the app, by way of the screens below, which hear a window's answer."""
        screens = self._app.screen_stack[::-1]
        focused = screens[0].focused if screens else None
        return [*(focused.ancestors_with_self[:-2] if focused else ()), *screens, self._app]


async def _catch_up(node: DOMNode) -> None:
    """Wait until it has handled what it was sent so far, or is closed."""
    is_done = asyncio.Event()
    is_sent = node.call_later(is_done.set)
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while is_sent and not is_done.is_set() and (node.is_running or time.monotonic() < deadline):
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(is_done.wait(), _POLL_SECONDS)
