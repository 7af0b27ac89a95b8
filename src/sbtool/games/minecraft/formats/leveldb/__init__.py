"""Mojang's LevelDB, as keys and values. Reading changes nothing, and writing only adds a log."""
