"""Operations on save folders and their snapshots."""
