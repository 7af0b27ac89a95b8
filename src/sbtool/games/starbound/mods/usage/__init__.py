"""What a save needs of the mods, what the game does where that is missing, and mending it."""
