"""Draw docs/images/browse.svg: the browser, at a chest of the example world."""

import asyncio
import os
import re
from pathlib import Path

from sbtool.ops.context import Context
from sbtool.ops.output import Output
from sbtool.output.browser.app import Browser
from sbtool.output.browser.session import Writing

PROJECT = Path(__file__).resolve().parent.parent
CHEST = 'entities..[{content:{uniqueId:"home-chest"}}].content.items[0]'


async def screenshot():
    app = Browser("garden.world", Writing(Context(), Output(), []), CHEST)
    async with app.run_test(size=(96, 26)) as pilot:
        await pilot.pause(1)
        await pilot.press("down", "down", "down", "right", "down")
        await pilot.pause(1)
        return app.export_screenshot(title="sbtool browse garden.world")


if __name__ == "__main__":
    os.chdir(PROJECT / "examples")
    # The reader's own fonts will do, and nothing is then fetched.
    picture = re.sub(r"@font-face \{.*?\}\s*", "", asyncio.run(screenshot()), flags=re.DOTALL)
    picture = picture.replace("<text ", '<text xml:space="preserve" ').replace("&#160;", " ")
    (PROJECT / "docs/images/browse.svg").write_text(picture, "utf-8")
