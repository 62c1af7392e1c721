"""Results and problems as tables, files and pages."""
