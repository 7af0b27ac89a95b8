"""Completion in the real shells, and odd settings on a real terminal."""

import contextlib
import os
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from sbtool.saves.folder.installs import find_installs
from sbtool.saves.store.location import default_store
from scripts.generate_reference import completion_script
from tests.samples.starbound import EXAMPLES
from tests.saves.support import write
from tests.support import SBTOOL, posix_only, sbtool

SHELLS = {
    "bash": (["bash", "--norc", "-i"], "source ./script"),
    "zsh": (["zsh", "-f", "-i"], "autoload compinit; compinit -u -D; source ./script"),
}
CASES = [
    ("sbtool --color=al", "--color=always"),
    ("sbtool info --color=al", "--color=always"),
    ("sbtool info --color al", "always"),
    ("sbtool pak ex", "extract"),
    ("sbtool info -5", "-5 x.world"),
    ("sbtool info -39", "-399_1.world"),
    ("sbtool info wr", "wren, old.player"),
    ("sbtool dump x --output=wr", "--output=wren, old.player"),
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, dict.fromkeys(["-5 x.world", "-399_1.world", "wren, old.player"], b"")))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


def on_terminal(command, typed="", **settings):
    """All that a command shows on a terminal of its own."""
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    ends = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    environment = {**os.environ, "TERM": "xterm", **settings}
    shown = b""
    with subprocess.Popen(command, env=environment, start_new_session=True, **ends) as process:
        os.close(theirs)
        os.write(ours, typed.encode())
        with contextlib.suppress(OSError):
            while select.select([ours], [], [], 60)[0] and (more := os.read(ours, 4096)):
                shown += more
        process.kill()
    os.close(ours)
    return shown.decode(errors="replace")


def require(shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    Path("script").write_text(completion_script(shell), "utf-8")


@posix_only
@pytest.mark.exhaustive
@pytest.mark.parametrize("shell", SHELLS)
def test_tab_gives_the_whole_word(shell, folder):
    require(shell)
    command, loading = SHELLS[shell]
    # Control-A goes back, to make the completed line the arguments of a function that notes the last.
    lines = [loading, 'last() { printf "%s\\n" "${@: -1}" >> words; }', "bindkey -e"]
    lines += [f"{typed}\t\x01last " for typed, _ in CASES]

    shown = on_terminal(command, "\n".join([*lines, "exit\n"]))

    assert Path("words").read_text("utf-8").splitlines() == [word for _, word in CASES], shown


@posix_only
@pytest.mark.exhaustive
def test_fish_offers_every_file_and_whole_descriptions(folder):
    require("fish")

    def offers(typed):
        asking = ["fish", "--no-config", "-c", "source script; complete -C $argv[1]", "--", typed]
        return subprocess.run(asking, capture_output=True, text=True, check=True).stdout.splitlines()

    for typed, word in CASES:
        assert [offer.partition("\t")[0] for offer in offers(typed)] == [word]
    assert {"-399_1.world", "wren, old.player"} <= {
        offer.partition("\t")[0] for offer in offers("sbtool info ")
    }
    assert offers("sbtool sav") == ["save\tBack up, restore, swap and clone saves."]


@posix_only
@pytest.mark.exhaustive
@pytest.mark.parametrize("columns", ["0", "²"])
def test_a_table_is_printed_whatever_columns_says(columns):
    assert "lantern.recipe" in on_terminal(
        [*SBTOOL, "pak", "list", EXAMPLES / "lantern.pak"], COLUMNS=columns
    )


@posix_only
@pytest.mark.exhaustive
def test_a_dumb_terminal_gets_no_colour():
    for line in (["pak", "list", EXAMPLES / "lantern.pak"], ["info", EXAMPLES / "garden.world", "missing"]):
        assert "\x1b" in on_terminal([*SBTOOL, *line])
        assert "\x1b" not in on_terminal([*SBTOOL, *line], TERM="dumb")


@posix_only
@pytest.mark.exhaustive
def test_settings_meant_for_other_progress_bars_do_no_harm():
    script = (
        "from sbtool.output import progress; progress._DELAY_SECONDS = 0\n"
        "with progress.progress('Working', 3, 'files') as advance: advance(3)"
    )

    shown = on_terminal([sys.executable, "-c", script], TQDM_ASCII="1", TQDM_NCOLS="wide")

    assert "Working:" in shown
    assert "Traceback" not in shown


@pytest.mark.parametrize("flag", ["-h", "-o", "--color=never", "--json"])
def test_an_option_is_not_taken_for_the_name_of_an_output(flag, folder):
    said = sbtool("dump", EXAMPLES / "lantern.pak", "-o", flag, exit_code=2).stderr

    assert "requires an argument" in said
    assert " dump [OPTIONS] FILE" in said
    assert not Path(flag).exists()


def test_the_store_is_never_in_the_current_folder(monkeypatch, own_home):
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, **options: Path("relative", name))

    assert default_store() == own_home / ".local/share/sbtool/store"


def test_an_older_flatpak_steam_is_found(own_home):
    storage = own_home / ".var/app/com.valvesoftware.Steam/data/Steam/steamapps/common/Starbound/storage"
    write(storage, {"player/a.player": b"", "universe/universe.dat": b""})

    assert [found.path for found in find_installs("linux")] == [storage.resolve()]
