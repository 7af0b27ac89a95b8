"""What Minecraft demands of a file beyond its format. `check`, every edit and `repair` share these."""
