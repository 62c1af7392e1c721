"""One file for each step: what it does to the rows, and what it tells a tracer."""
