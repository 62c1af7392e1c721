"""For authors: examples, the diff, and the impact of a change."""
