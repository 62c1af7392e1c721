"""Order books rebuilt from their events, for the `replay` step, without going through them one by one."""
