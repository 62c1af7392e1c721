"""Text to syntax tree: YAML with positions, the JSON Schema and the formula grammar."""
