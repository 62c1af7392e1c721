"""The value layer: one formula at one place, chains and waterfalls."""
