format: 1
examples:
  Ties, and a missing figure:
    description: >-
      In order the rows are missing, 2, 3, 3, 6. Halving takes 6, then the three 3s, then 2: 1.5 × 3 + 1.
      The root of 3 is 1.732 and that of 2 is 1.414. The groups' sums over 2 are 6 and 1.
    inputs:
      t: &rows |
        date,g,x
        2024-04-08,a,3
        2024-04-08,a,6
        2024-04-08,b,
        2024-04-08,A,3
        2024-04-08,b,2
    expect:
      - {plain: 55, shared: 14, dense: 8, after_first: 3, rest_of_first: 12, halved: 5.5}
      - {first_root: 1.73, last_root: 1.41, shared_roots: 19}
  Exactly enough rounds:
    set: {rounds: 3}
    inputs: {t: *rows}
    expect: [{halved: 5.5}]
  One round too few:
    set: {rounds: 2}
    inputs: {t: *rows}
    error: no-convergence
  No root within the limits:
    set: {highest: 2}
    inputs: {t: *rows}
    error: no-convergence
  A root exactly on a half goes away from zero:
    description: The roots are -1.005 and 2.125, and 3.5056 / 1.40224 is 2.5.
    set: {target: 1.40224}
    inputs:
      t: |
        date,g,x
        2024-04-08,a,-1.010025
        2024-04-08,a,4.515625
    expect: [{first_root: -1.01, last_root: 2.13, shared_roots: 6}]
  No rows:
    date: 2024-04-08
    expect: [{halved: 0, first_root: ''}]
