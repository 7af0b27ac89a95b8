"""Values of fixed widths, and SNBT, the text that spells them in paths and on the command line."""
