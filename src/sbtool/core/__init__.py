"""Building blocks that know no game format: errors, limits, bytes, JSON, safe writes and locks."""
