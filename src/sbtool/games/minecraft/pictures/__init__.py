"""Maps of worlds and pictures of schematics, in colours of our own."""
