"""Minecraft's files as documents: NBT, SNBT and regions."""
