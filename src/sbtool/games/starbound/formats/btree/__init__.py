"""The B-tree containers: BTreeDB5, and the four read-only ones of the betas."""
