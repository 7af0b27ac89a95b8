"""Read, edit, check and back up Starbound, Minecraft and StarMade saves."""

__version__ = "0.1.0"
