"""What a finished run owes its operator."""
