"""The game's assets as its engine reads them: sources, their order, JSON and patches."""
