"""spawning.py ARGUMENT...: run sbtool with spawned workers, as on Windows and macOS."""

import multiprocessing

from sbtool.__main__ import main

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    main()
