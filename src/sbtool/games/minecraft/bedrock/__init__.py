"""Bedrock worlds: what the keys and values of their database mean, and the world as one document."""
