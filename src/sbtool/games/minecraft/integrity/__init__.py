"""The rules of a Java world or server as a whole, and their repairs."""
