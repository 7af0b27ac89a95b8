"""Fuzz each family interpreted, where atheris sees the coverage, then compiled under AddressSanitizer.

Needs Linux and a C compiler. Exits with 1 if anything was found.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from fuzz.targets import FAMILIES
from tests.support import PROJECT

MODES = ("interpreted", "sanitized")


def parse_arguments():
    parser = argparse.ArgumentParser("python -m fuzz", description=__doc__)
    parser.add_argument("families", nargs="*", default=FAMILIES, help=f"some of: {' '.join(FAMILIES)}")
    parser.add_argument("--seconds", type=int, default=600, help="of CPU time, for each family and mode")
    parser.add_argument("--mode", choices=MODES, help="only this one")
    parser.add_argument(
        "--folder", type=Path, default=PROJECT / ".fuzz", help="for inputs, logs and findings"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"no such family: {' '.join(unknown)}")
    return arguments


def build(folder, mode):
    """Build a copy of the source, so that it can be edited meanwhile. Gives the environment to run it in."""
    shutil.rmtree(folder, ignore_errors=True)
    for name in ("src", "fuzz", "tests", "examples", "man"):
        shutil.copytree(PROJECT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    if mode == "interpreted":
        return os.environ | {"PYTHONPATH": f"{folder / 'src'}:{folder}"}
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(PROJECT / name, folder)
    flags = {"CFLAGS": "-O1 -g -fno-omit-frame-pointer -fsanitize=address", "LDFLAGS": "-fsanitize=address"}
    command = [sys.executable, "setup.py", "--quiet", "build", "--build-lib", "lib"]
    subprocess.run(command, cwd=folder, env=os.environ | flags, check=True)
    runtime = subprocess.check_output(["cc", "-print-file-name=libasan.so"], text=True).strip()
    environment = os.environ | {
        "PYTHONPATH": f"{folder / 'lib'}:{folder}",
        # The sanitizer must see C++ exceptions from the start, and each object as an allocation of its own.
        "LD_PRELOAD": f"{runtime} libstdc++.so.6",
        "PYTHONMALLOC": "malloc",
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:malloc_context_size=5",
    }
    if b"(compiled)" not in subprocess.check_output(
        [sys.executable, "-m", "sbtool", "--version"], env=environment
    ):
        sys.exit("the modules did not compile")
    return environment


def fuzz(family, mode, environment, arguments):
    """Gives whether the run came to its end without a finding."""
    folder = arguments.folder
    findings, log = folder / "findings" / mode / family, folder / f"{family}-{mode}.log"
    shutil.rmtree(findings, ignore_errors=True)
    command = [
        sys.executable,
        "-m",
        "fuzz.engine",
        family,
        folder / "corpus" / family,
        findings,
        str(arguments.seconds),
    ]
    # Each write is synced, which is only fast in memory.
    with (
        tempfile.TemporaryDirectory(prefix="sbtool-fuzz-", dir="/dev/shm") as scratch,
        log.open("w") as output,
    ):
        options = {"cwd": folder / mode, "env": environment | {"TMPDIR": scratch}}
        status = subprocess.run(command, stdout=output, stderr=output, **options).returncode
    count = re.search(r"number_of_executed_units: (\d+)", log.read_text(errors="replace"))
    print(f"{family}, {mode}: {int(count[1]) if count else 0:,} inputs", flush=True)
    if status:
        print(f"  ended with {status}; see {log}")
    found = [path for path in sorted(findings.glob("*")) if path.suffix != ".txt"]
    for path in found:
        print(f"  {path}")
    return not (status or found)


def main():
    arguments = parse_arguments()
    arguments.folder = arguments.folder.resolve()
    results = []
    for mode in [arguments.mode] if arguments.mode else MODES:
        environment = build(arguments.folder / mode, mode)
        results += [fuzz(family, mode, environment, arguments) for family in arguments.families]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
