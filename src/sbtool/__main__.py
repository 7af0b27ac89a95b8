"""Where a process starts. Loading the rest takes long enough for Ctrl-C to arrive meanwhile."""

import atexit
import gc
import os
import sys


def main() -> None:
    # Imports leave no garbage. `cli.main` turns the collector on again.
    gc.disable()
    exit_codes: list[object] = []
    # Not in another program's process. Registered first, it runs after all other exit handlers.
    if __name__ == "__main__" or os.path.basename(sys.argv[0]) in ("sbtool", "sbtool.exe"):
        atexit.register(_skip_teardown, exit_codes)
    try:
        from sbtool import cli

        cli.main()
    except SystemExit as end:
        exit_codes.append(end.code)
        raise
    except KeyboardInterrupt:
        from sbtool.core.errors import EXIT_INTERRUPTED

        sys.exit(EXIT_INTERRUPTED)


def _skip_teardown(exit_codes: list[object]) -> None:
    """End the process without freeing each module in turn, which takes a twentieth of a small job."""
    if exit_codes and isinstance(exit_codes[0], int):
        try:
            sys.stdout.flush()
            sys.stderr.flush()
        except (OSError, ValueError):
            return
        os._exit(exit_codes[0])


if __name__ == "__main__":
    main()
