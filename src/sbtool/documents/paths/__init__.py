"""NBT paths, for every format: `a.b[0]`, `[-1]`, `[]`, `"ship.fuel"`, `[{Slot:0b}]`, `a{id:"x"}` and `{}`."""
