"""Work on the blocks, entities and chunks of any world, however it is stored."""
