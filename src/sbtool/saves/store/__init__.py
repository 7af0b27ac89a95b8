"""The store: objects, the manifests of snapshots, pruning and verifying."""
