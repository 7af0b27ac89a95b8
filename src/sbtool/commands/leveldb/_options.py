"""The arguments and options that the commands on keys share."""

import click

from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import Parsed
from sbtool.ops.minecraft.leveldb import key_of

KEY = Parsed("KEY", key_of)
world_argument = click.argument("world", type=INPUT_OR_FOLDER)
raw_option = click.option(
    "--raw", is_flag=True, help="Change nothing else: no chunk's list of entities, and no checksums."
)
