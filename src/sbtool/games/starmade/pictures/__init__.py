"""Pictures of StarMade ships and stations."""
