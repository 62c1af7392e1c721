format: 1
id: capped
title: Capping weights
in_force: {from: 2024-01-01}
time_zone: Europe/London
calendar: london
parameters:
  cap: 30%
inputs:
  members:
    columns: {date: date, size: number, yield: percent}
sets:
  capped_members:
    from: members
    steps:
      - derive: {weight: size / sum(size)}
      - repeat:
          until: max(weight) <= cap
          max_rounds: 50
          update:
            excess: sum(weight - cap where weight > cap)
            weight: if weight >= cap then cap else weight + excess * weight / sum(weight where weight < cap)
benchmarks:
  basket:
    levels:
      - id: members
        thresholds: {enough_to_cap: count(members) * cap >= 100%}
        value: sum(weight * yield of capped_members)
    rounding: {unit: percent, places: 3, mode: half_up}
