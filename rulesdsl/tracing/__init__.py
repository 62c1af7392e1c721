"""What a fixing read, and what became of every row, found by running the engine's own steps again."""
