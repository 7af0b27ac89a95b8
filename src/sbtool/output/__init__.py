"""How results reach a terminal or a pipe."""
