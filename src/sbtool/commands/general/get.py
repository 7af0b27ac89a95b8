from collections.abc import Iterator, Sequence

import click

from sbtool.commands._batch import Batch, reading
from sbtool.commands.base.command import Command
from sbtool.commands.base.paths import INPUT_OR_FOLDER
from sbtool.commands.options.common import LISTING_STYLES, chosen_style
from sbtool.commands.options.each import Each, Misses, each_options
from sbtool.core.json.write import iter_json
from sbtool.core.pathtext import format_path
from sbtool.core.values import Value
from sbtool.core.wording import count_text
from sbtool.documents.detect import open_document
from sbtool.documents.nodes import streamed
from sbtool.documents.paths.parsing import Node, parse_path
from sbtool.documents.paths.selecting import select
from sbtool.output import streams


@click.command("get", cls=Command)
@click.argument("file", type=INPUT_OR_FOLDER)
@click.argument("path", default="{}")
@click.option("--json", "as_json", is_flag=True, help="Print a lone string as JSON too.")
@click.option(
    "--all", "as_list", is_flag=True, help='Always print a list, of {"path", "value"} for each match.'
)
@each_options
@click.option("--format", "style", type=click.Choice(LISTING_STYLES), help="How --each lists its rows.")
def command(file: str, path: str, as_json: bool, as_list: bool, each: Each | None, style: str | None) -> None:
    """Print the value at a path.

    A lone string is printed bare and anything else as JSON, several matches as a list. If nothing is there,
    the exit code is 1. With --each, the files of a folder give a row for each match. Without PATH, or with
    {}, it is the whole file. `sbtool browse` shows which paths there are.

    \b
    Paths:
      a.b  a."odd name"   a key
      a[0]  a[-1]  a[]    the first, the last and every item
      a.*                 every member
      ..name              that key, at any depth
      a["text"]           the items that are this string
      a[{name:"x"}]       the items that have this in them; ..[{name:"x"}] at any depth
      a[?count>=5]        the items that compare so, with == != < <= > or >=

    \b
    Examples:
      sbtool get hero.player identity.name
      sbtool get level.dat Data.GameRules
      sbtool get garden.world 'entities[][{content:{name:"woodenchest"}}].content.items' --all
      sbtool get storage --each identity.name
    """
    nodes = parse_path(path)
    if each:
        _get_each(file, nodes, each, chosen_style(style, as_json or (as_list and not style)))
        return
    if style:
        raise click.UsageError("--format needs --each")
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


def _get_each(folder: str, nodes: Sequence[Node], each: Each, style: str | None) -> None:
    from sbtool.documents.file_filter import choose_targets
    from sbtool.documents.paths.gathering import gather
    from sbtool.output.listing import print_rows
    from sbtool.output.progress import tracked

    targets, misses = choose_targets([folder], each.only), Misses()
    problems = []

    def rows() -> Iterator[dict[str, Value]]:
        for found in tracked(gather(nodes, targets, each.jobs), "Reading", "files", len(targets)):
            misses.add(found.miss)
            problems.extend(found.problems)
            yield from found.rows

    # Where no file could be read, that is all there is to say.
    if not print_rows(rows(), ("file", "path", "value"), style) and not 0 < len(targets) <= len(problems):
        problems.append(misses.error(f"{folder}: none of {count_text(len(targets), 'file')} has the path"))
    with Batch() as batch:
        for problem in problems:
            batch.fail(problem)


def _stored_bytes(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeEncodeError:
        # Java's strings can hold half of a surrogate pair, for which UTF-8 has no bytes.
        return text.encode("utf-8", "backslashreplace")
