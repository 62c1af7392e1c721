"""The functions behind the public names of `rulesdsl`, one module for each command."""
