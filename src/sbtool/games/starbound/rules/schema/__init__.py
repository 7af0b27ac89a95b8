"""What the loaders of Starbound 1.4.4 demand of each record, as data. `shapes.py` walks it."""
