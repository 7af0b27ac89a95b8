import click

from sbtool.commands._batch import reading
from sbtool.commands._command import Command
from sbtool.commands._paths import INPUT_OR_FOLDER
from sbtool.core.json.write import iter_json
from sbtool.core.pathtext import format_path
from sbtool.documents.detect import open_document
from sbtool.documents.nodes import streamed
from sbtool.documents.paths.parsing import parse_path
from sbtool.documents.paths.selecting import select
from sbtool.output import streams


@click.command("get", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("path")
@click.option("--json", "as_json", is_flag=True, help="Print a lone string as JSON too.")
@click.option(
    "--all", "as_list", is_flag=True, help='Always print a list, of {"path", "value"} for each match.'
)
def command(file: str, path: str, as_json: bool, as_list: bool) -> None:
    """Print the value at a path.

    A path looks like a.b[0], and may hold [-1] for the last item, [] for every item, [{name:"x"}] for those
    that match, and "quotes" around an odd name; {} is the root. A lone string is printed bare and anything
    else as JSON, several matches as a list. If nothing is there, the exit code is 1.

    \b
    Examples:
      sbtool get hero.player identity.name
      sbtool get level.dat Data.GameRules
      sbtool get garden.world 'entities[][{content:{name:"woodenchest"}}].content.items' --all
    """
    nodes = parse_path(path)
    with reading(open_document(file)) as document:
        tree = document.value_tree()
        matches = select(tree.root, nodes, document.name)
        values = (streamed(match.value, tree.types) for match in matches)
        if as_list:
            rows = (
                {"path": format_path(match.steps), "value": value}
                for match, value in zip(matches, values, strict=True)
            )
            streams.write_text(iter_json(rows))
        elif len(matches) > 1:
            streams.write_text(iter_json(values))
        elif isinstance(value := next(values), str) and not as_json:
            streams.write_text([_stored_bytes(value), b"\n"])
        else:
            streams.write_text(iter_json(value))


def _stored_bytes(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        # Java's strings can hold half of a surrogate pair, for which UTF-8 has no bytes.
        return text.encode("utf-8", "backslashreplace")
