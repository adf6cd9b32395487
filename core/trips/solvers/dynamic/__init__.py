"""The exact method, and the bounds that prune it."""
