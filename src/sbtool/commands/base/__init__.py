"""The click classes and argument types that all commands are built from."""
