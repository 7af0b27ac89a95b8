"""One view of any file: detection, summaries, paths, edits, comparison, search and checks."""
