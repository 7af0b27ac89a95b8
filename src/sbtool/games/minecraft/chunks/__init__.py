"""What is in a Java chunk, in every version from McRegion on."""
