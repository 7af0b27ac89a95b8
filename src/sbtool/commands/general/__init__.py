"""The commands that take a file of any format."""
