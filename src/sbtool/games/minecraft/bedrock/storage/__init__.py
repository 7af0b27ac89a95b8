"""How a Bedrock world is stored: its folder, the keys and values of its database, and writing them."""
