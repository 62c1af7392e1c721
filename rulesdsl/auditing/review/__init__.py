"""The periodic review: what happened over a period, as one folder of pages and evidence."""
