"""A rulebook's own examples: reading them, running them, and what they cover."""
