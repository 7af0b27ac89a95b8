"""Operations on Minecraft's worlds, schematics, NBT and LevelDB."""
