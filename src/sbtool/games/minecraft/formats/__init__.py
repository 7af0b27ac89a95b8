"""Minecraft's NBT: binary files, region files, SNBT and JSON. docs/formats/nbt.md describes the formats."""
