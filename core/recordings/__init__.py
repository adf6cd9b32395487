"""What another program draws: its lines of JSON, their recording, and the scene at any moment."""
