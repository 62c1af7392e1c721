format: 1
id: conformance
title: Conformance
in_force: {from: 2024-01-01}
time_zone: UTC
calendar: {closed: [2024-04-10]}
