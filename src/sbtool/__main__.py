"""Where a process starts. Loading the rest takes long enough for Ctrl-C to arrive meanwhile."""

import gc
import sys


def main() -> None:
    # Imports leave no garbage. `cli.main` turns the collector on again.
    gc.disable()
    try:
        from sbtool import cli

        cli.main()
    except KeyboardInterrupt:
        from sbtool.core.errors import EXIT_INTERRUPTED

        sys.exit(EXIT_INTERRUPTED)


if __name__ == "__main__":
    main()
