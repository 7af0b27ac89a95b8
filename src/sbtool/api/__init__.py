"""The public library, which docs/python.md describes. Each function calls one operation."""
