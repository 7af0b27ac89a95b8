"""Where a process starts. Loading the rest takes long enough for Ctrl-C to arrive meanwhile."""

import sys

from sbtool.core.errors import EXIT_INTERRUPTED


def main() -> None:
    try:
        from sbtool import cli

        cli.main()
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)


if __name__ == "__main__":
    main()
