"""Good trips where the exact method is out of reach."""
