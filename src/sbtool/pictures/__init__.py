"""Pictures and maps of saves."""
