format: 1
examples:
  Below one: {date: 2024-04-02, set: {x: 0.01245}, expect: [{value: 0.0125, percent: 1.2, floored: 0.0100}]}
  Negative: {date: 2024-04-02, set: {x: -0.01245}, expect: [{value: -0.0125, percent: -1.2, floored: -0.0200}]}
  Into the next power of ten: {date: 2024-04-02, set: {x: 9.996}, expect: [{value: 10.0, percent: 1000, floored: 9.0000}]}
  Large: {date: 2024-04-02, set: {x: 123456}, expect: [{value: 123000, percent: 12000000, floored: 100000.0000}]}
  A power of ten: {date: 2024-04-02, set: {x: 0.001}, expect: [{value: 0.00100, percent: 0.10, floored: 0.0010}]}
  Zero: {date: 2024-04-02, set: {x: 0}, expect: [{value: 0.00, percent: 0.0, floored: 0.0000}]}
  No digits: {date: 2024-04-02, set: {digits: 0}, error: bad-rounding}
