"""Running `sbtool browse` without a terminal, and working it through Textual's pilot."""

import asyncio

import pytest
from textual.events import Key

from sbtool.output.browser.app import Browser
from tests.support import sbtool


class Visitor:
    def __init__(self, pilot):
        self.pilot = pilot
        self.app = pilot.app

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
        await self.app.workers.wait_for_complete()
        await self.pilot.pause()

    async def burst(self, *keys):
        """All at once, as from a slow connection."""
        for key in keys:
            self.app.post_message(Key("slash" if key == "/" else key, key if len(key) == 1 else None))
        await self.pilot.pause()
        await self.press()

    async def answer(self, key, *texts):
        """Open a dialog, fill its lines and accept it."""
        await self.press(key)
        for line, text in zip(self.app.screen.query("Input"), texts, strict=True):
            line.value = text
        await self.press("ctrl+s")

    async def until_shown(self, text):
        for _ in range(400):
            if text in self.text:
                return
            await self.pilot.pause(0.025)
        pytest.fail(f"{text!r} is not in:\n{self.text}")

    @property
    def text(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    @property
    def path(self):
        return self.app.screen.path_text()

    @property
    def told(self):
        return "\n".join(notice.message for notice in self.app._notifications)


async def look(visitor):
    await visitor.until_shown("Quit")


def browse(*arguments, visit=look, exit_code=0):
    """Run the command at 80 by 24, with the coroutine `visit` for its user."""

    async def run(app):
        async with app.run_test(size=(80, 24)) as pilot:
            await pilot.pause()
            await visit(Visitor(pilot))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sbtool.commands.general.browse._has_terminal", lambda: True)
        patch.setattr(Browser, "run", lambda app: asyncio.run(run(app)))
        return sbtool("--color", "always", "browse", *arguments, exit_code=exit_code)
