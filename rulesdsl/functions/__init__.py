"""The built-ins: each one's signature, exact implementation, English wording and documentation."""

from rulesdsl.functions import aggregates, arithmetic, dates, day_counts, logic, moments, rounding, texts

# Importing a module registers its entries. The function reference follows this order.
TOPICS = (arithmetic, rounding, logic, texts, dates, day_counts, moments, aggregates)
