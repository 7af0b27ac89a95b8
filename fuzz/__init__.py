"""Fuzzing sbtool's commands with mutated files. docs/development.md says how to run it."""
