"""Operations on StarMade's blueprints and entities."""
