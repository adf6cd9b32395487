"""The method in which passengers share flights."""
