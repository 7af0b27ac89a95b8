"""Mods: what a set of them defines and breaks, and what a save needs of them."""
