"""Operations on Starbound's worlds, characters, paks and mods."""
