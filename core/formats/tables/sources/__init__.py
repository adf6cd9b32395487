"""Tables as particular programs write them."""
