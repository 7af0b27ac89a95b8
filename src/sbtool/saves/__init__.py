"""Save folders: finding them, keeping snapshots of them, and changing them safely."""
