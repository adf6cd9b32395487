"""From names, addresses and points to the network."""
