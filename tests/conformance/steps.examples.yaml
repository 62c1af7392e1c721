format: 1
examples:
  Ties, blanks and several partners:
    date: 2024-04-08
    inputs:
      t: |
        date,k,x
        2024-04-08,a,1
        2024-04-08,b,1
        2024-04-08,c,3
        2024-04-08,A,3
        2024-04-08,,
        2024-04-05,a,9
        2024-04-04,a,9
      u: |
        k,y
        a,1
        a,2
        ,3
    expect:
      - {in_window: 6, earlier: 1, left: 'b, c', group_count: 4, largest: 2, one: 1}
      - {pairs: 7, matched: 4, united: 8, united_y: 3, tested: 5, moved: 2}
  No rows:
    date: 2024-04-08
    expect:
      - {in_window: 0, left: none, group_count: 0, one: 0, pairs: 0, united: 0, moved: 0}
  Cuts that cross, and a test that has come into force:
    date: 2024-04-09
    set: {cut: 5}
    inputs:
      t: |
        date,k,x
        2024-04-09,a,1
        2024-04-09,b,2
    expect:
      - {left: none, tested: 0}
  Half a row:
    date: 2024-04-08
    set: {cut: 0.5}
    inputs:
      t: |
        date,k,x
        2024-04-08,a,1
    error: undefined-result
