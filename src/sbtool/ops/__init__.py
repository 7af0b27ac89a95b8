"""The operations: a function for each thing that sbtool does, from a `Context` and plain values."""
