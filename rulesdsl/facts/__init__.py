"""A rulebook as separate facts, which `diff` compares and a fingerprint hashes."""
