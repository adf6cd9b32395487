"""The simple methods that the planning of deliveries begins from. Place 0 is the depot."""
