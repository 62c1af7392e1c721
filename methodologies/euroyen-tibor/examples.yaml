format: 1
include: [../common/tibor-panel.examples.yaml]
