"""Taking a change back: from its snapshot, or from the backup beside one file."""
