"""What Starbound demands of a file beyond its format. None of it needs the game's assets."""
