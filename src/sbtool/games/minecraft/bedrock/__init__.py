"""Bedrock worlds."""
