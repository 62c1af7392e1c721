format: 1
examples:
  An exact tie of weights:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,2.5,a
        2,2.4,b
        3,3.8,A
        4,1.1,c
    expect:
      - {weighted_median: 2.5, lower: 2, upper: 3, middle: 2.5}
      - {rows_in_all: 4, total: 10, top: 7, times: 24, low: 1, high: 4, average: 2.5, weighted_mean: 2.3571}
      - {q0: 1, q25: 1.5, q100: 4, interpolated: 1.75, sample: 1.2910, population: 1.1180}
      - {some: true, every: true, lightest: 4, heaviest: 3, names: 'a, b, c'}
  Heavy ends:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,10,a
        2,1,a
        3,1,a
        4,1,a
        5,10,a
    expect:
      - {weighted_median: 3, lower: 3, upper: 3, lightest: 2, heaviest: 5}
  No rows:
    date: 2024-04-08
    expect:
      - {rows_in_all: 0, with_x: 0, distinct: 0, total: 0, top: 0, times: 1, some: false, every: true, names: none}
      - {low: '', high: '', average: '', weighted_mean: '', middle: '', q25: '', interpolated: '', sample: '', lightest: ''}
  One row:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        -2,1,a
    expect:
      - {middle: -2, q25: -2, interpolated: -2, top: -2, sample: '', population: 0}
  A missing value:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,1,a
        ,1,a
        1,1,a
    expect:
      - {rows_in_all: 3, with_x: 2, distinct: 1, some: '', every: ''}
      - {total: '', times: '', low: '', high: '', average: '', middle: '', weighted_median: '', population: ''}
  A missing weight:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,1,a
        2,,a
    expect:
      - {average: 1.5, weighted_mean: '', weighted_median: '', lightest: 2}
  A weight of zero is no neighbour in a tie:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,1,a
        2,0,a
        5,1,a
    expect:
      - {weighted_median: 3, weighted_mean: 3}
  All weights zero:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,0,a
    expect:
      - {weighted_median: '', weighted_mean: ''}
  A negative weight:
    date: 2024-04-08
    inputs:
      t: |
        x,w,name
        1,2,a
        2,-1,a
    error: negative-weight
