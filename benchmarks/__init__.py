"""Speed and memory beside other tools. `make bench` runs them, and docs/performance.md has the results."""
