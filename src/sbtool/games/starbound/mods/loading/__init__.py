"""A set of mods as the game would load it."""
