import click

from sbtool.commands.base.group import LazyGroup
from sbtool.commands.options.common import Decorator, name_option, stacked, type_option

command = LazyGroup(
    "universe",
    package=__name__,
    help="""List the systems and planets of a Starbound universe.

    These read universe.chunks, or find it in the universe, storage or game folder. It holds what players have
    seen on the navigation screen.

    \b
    Examples:
      sbtool universe planets universe.chunks --type garden
    """,
)


def filter_options(some_types: str) -> Decorator:
    threat = click.option("--threat", metavar="LEVEL", help="Only this threat level, or range: 3, 2-4, 5-.")
    return stacked(name_option, type_option(some_types), threat)
