"""Maps that come as tables: of nodes and edges, or of airports and routes."""
