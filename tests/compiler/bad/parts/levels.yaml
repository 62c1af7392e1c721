format: 1
templates:
  floored:
    arguments: [floor]
    body:
      - id: 1
        value: greatest($floor, zero)
