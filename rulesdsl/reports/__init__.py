"""What people read: tables, explanations, pages and comparisons."""
