"""What the engine did over many days, gathered a block of days at a time."""
