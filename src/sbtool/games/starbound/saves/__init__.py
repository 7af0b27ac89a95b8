"""The storage folder: where it is, what it holds, and moving characters and ships."""
