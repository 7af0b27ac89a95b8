"""Generate man/, completions/ and docs/commands.md from the commands. Run it with `make docs`."""

import inspect
from collections.abc import Iterator
from pathlib import Path

import click
from click.shell_completion import get_completion_class

from sbtool import __version__
from sbtool.cli import cli
from sbtool.commands.base.completion import use_own_scripts

PROJECT = Path(__file__).resolve().parent.parent
COMPLETIONS = {"bash": "sbtool.bash", "zsh": "_sbtool", "fish": "sbtool.fish", "powershell": "sbtool.ps1"}
EXIT_CODES = {
    "0": "Success.",
    "1": "The answer is no: the files differ, nothing matches, or faults were found.",
    "2": "Wrong usage.",
    "3": "A file is damaged or in an unknown format.",
    "4": "An I/O error, or a write that was refused.",
    "130": "Interrupted.",
    "141": "The reader of a pipe went away.",
}
ENVIRONMENT = {
    "NO_COLOR": "When not empty, turns off --color auto.",
    "SBTOOL_MAX_DEPTH": "How deep lists and maps may nest.",
    "SBTOOL_MAX_INFLATE_MB": "How large one compressed value may grow, in megabytes.",
    "SBTOOL_MAX_MEGAPIXELS": "How large a picture may be, in megapixels.",
    "SBTOOL_MAX_VALUES": "How many values one file, chunk or database value may hold.",
}


def walk_commands(ctx: click.Context | None = None) -> Iterator[click.Context]:
    ctx = ctx or click.Context(cli, info_name="sbtool", **cli.context_settings)
    yield ctx
    for child in children(ctx):
        yield from walk_commands(child)


def children(ctx: click.Context) -> Iterator[click.Context]:
    if isinstance(ctx.command, click.Group):
        for name in ctx.command.list_commands(ctx):
            command = ctx.command.get_command(ctx, name)
            assert command is not None
            yield click.Context(command, parent=ctx, info_name=name)


def paragraphs_of(command: click.Command) -> list[str]:
    return inspect.cleandoc(command.help or "").split("\n\n")


def summary_of(command: click.Command) -> str:
    return " ".join(paragraphs_of(command)[0].split())


def prose_of(command: click.Command) -> list[str]:
    return [text for text in paragraphs_of(command) if not text.startswith("\b\nExamples:")]


def examples_of(command: click.Command) -> list[str]:
    blocks = [text for text in paragraphs_of(command) if text.startswith("\b\nExamples:")]
    return [line.strip() for block in blocks for line in block.splitlines()[2:]]


def options_of(ctx: click.Context) -> dict[str, str]:
    options = [param for param in ctx.command.params if isinstance(param, click.Option)]
    return dict(filter(None, (option.get_help_record(ctx) for option in options)))


def usage_of(ctx: click.Context) -> str:
    return " ".join([ctx.command_path, *ctx.command.collect_usage_pieces(ctx)])


def page_name(ctx: click.Context) -> str:
    return ctx.command_path.replace(" ", "-")


def roff(text: str) -> str:
    escaped = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq").replace("`", "\\(ga")
    return "\n".join("\\&" + line if line.startswith(".") else line for line in escaped.splitlines())


def roff_definitions(title: str, terms: dict[str, str]) -> list[str]:
    entries = [f".TP\n\\fB{roff(term)}\\fR\n{roff(meaning)}" for term, meaning in terms.items()]
    return [f".SH {title}", *entries] if entries else []


def man_page(ctx: click.Context) -> str:
    command = ctx.command
    lines = [f'.TH {roff(page_name(ctx).upper())} 1 "" "sbtool {__version__}" "sbtool manual"']
    lines += [".SH NAME", f"{roff(page_name(ctx))} \\- {roff(summary_of(command))}"]
    lines += [".SH SYNOPSIS", roff(usage_of(ctx)), ".SH DESCRIPTION"]
    for text in prose_of(command):
        lines.append(f".nf\n{roff(text[2:])}\n.fi" if text.startswith("\b") else roff(text))
        lines.append(".PP")
    lines.pop()
    lines += roff_definitions("OPTIONS", options_of(ctx))
    lines += roff_definitions(
        "COMMANDS", {str(sub.info_name): summary_of(sub.command) for sub in children(ctx)}
    )
    lines += [".SH EXAMPLES", ".nf", *map(roff, examples_of(command)), ".fi"]
    if ctx.parent is None:
        lines += roff_definitions("EXIT STATUS", EXIT_CODES) + roff_definitions("ENVIRONMENT", ENVIRONMENT)
    related = [*([ctx.parent] if ctx.parent else []), *children(ctx)]
    lines += [".SH SEE ALSO", ",\n".join(f"\\fB{roff(page_name(other))}\\fR(1)" for other in related)]
    return "\n".join(lines) + "\n"


def markdown_section(ctx: click.Context) -> str:
    depth = max(len(ctx.command_path.split()), 2)
    parts = [f"{'#' * depth} {ctx.command_path}", f"`{usage_of(ctx)}`"]
    parts += [f"```text{text[1:]}\n```" if text.startswith("\b") else text for text in prose_of(ctx.command)]
    rows = [(f"`{name}`", meaning) for name, meaning in options_of(ctx).items()]
    if rows:
        cells = (" | ".join(cell.replace("|", "\\|") for cell in row) for row in rows)
        parts.append("| option | meaning |\n|---|---|\n" + "\n".join(f"| {line} |" for line in cells))
    parts.append("```sh\n" + "\n".join(examples_of(ctx.command)) + "\n```")
    return "\n\n".join(parts)


def completion_script(shell: str) -> str:
    use_own_scripts()
    completer = get_completion_class(shell)
    assert completer is not None
    completion = completer(cli, {}, "sbtool", "_SBTOOL_COMPLETE")
    # source() would ask the bash of this machine for its version.
    return (completion.source_template % completion.source_vars()).strip() + "\n"


def generated_files() -> dict[str, str]:
    commands = list(walk_commands())
    files = {f"man/{page_name(ctx)}.1": man_page(ctx) for ctx in commands}
    files |= {f"completions/{name}": completion_script(shell) for shell, name in COMPLETIONS.items()}
    heading = "# Commands\n\n`make docs` generates this page from the commands' `--help`."
    files["docs/commands.md"] = "\n\n".join([heading, *map(markdown_section, commands)]) + "\n"
    return files


def main() -> None:
    for stale in PROJECT.glob("man/*.1"):
        stale.unlink()
    for name, text in generated_files().items():
        (PROJECT / name).parent.mkdir(exist_ok=True)
        (PROJECT / name).write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
