"""The search for pairings of negative reduced cost."""
