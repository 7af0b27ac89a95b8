"""A Bedrock world as the commands on blocks, entities and players see it."""
