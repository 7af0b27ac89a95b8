"""The logs of the game and its server: their files, entries and runs, and the sources that a run loaded."""
