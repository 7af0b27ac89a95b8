"""A Bedrock world as one document, for the general commands."""
