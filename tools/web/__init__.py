"""What the player and the listening test share."""
