"""NBT paths for every format, such as `a.b[0]` and `[{Slot:0b}]`, with `*`, `..` and comparisons added."""
