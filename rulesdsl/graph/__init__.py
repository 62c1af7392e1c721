"""The frozen nodes of a compiled rulebook. Data only."""
