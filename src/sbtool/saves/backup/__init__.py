"""Taking snapshots, and noticing damage between them."""
