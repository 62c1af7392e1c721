format: 1
id: a b
titel: Bad
in_force: {from: soon}
time_zone: Asia/Tokio
calendar: {weekend: [Sabbath]}
benchmarks:
  rate:
    levels:
      - id: 1
        value: 1
    rounding: {unit: percent, places: 2, mode: half_up}
