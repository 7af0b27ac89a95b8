"""For `benchmarks.scaling`: the command lines, their inputs at any size, and the process that times one."""
