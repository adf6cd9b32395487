"""Ruin and recreate for days with rules or prices. A day without them has a quicker search of its own."""
