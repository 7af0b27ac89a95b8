"""A save folder: finding and listing it, taking its snapshot, and changing it as a whole."""
