format: 1
include: [../common/tibor-panel.examples.yaml]
edge_cases:
  The last day: {date: 2024-12-30, expect: [{tenor: 3M, status: no_fix}]}
  After the last day: {date: 2025-01-06, error: not-in-force}
