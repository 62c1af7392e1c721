"""For auditors: explanations, the methodology site and reconciliation."""
