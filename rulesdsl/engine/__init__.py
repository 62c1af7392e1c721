"""Graph and tables to fixings and traces."""
