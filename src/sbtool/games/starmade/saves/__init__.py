"""The game folder: where it is, what it holds, and its lock."""
