format: 1
examples:
  A closed Wednesday between two days:
    description: The total is (4 + 1000 + 5) + (6 + 1000 + 50).
    from: 2024-04-09
    to: 2024-04-11
    inputs:
      history: |
        date,benchmark,tick,value,level
        2024-04-08,running,9:01,100,old
      t: |
        date,tick,desk,y
        2024-04-09,09:00:30,a,2
        2024-04-09,09:01,b,3
    expect:
      - {date: 2024-04-09, benchmark: running, tick: 09:00:00, value: 100, level: old, before: 09:01:00}
      - {date: 2024-04-09, benchmark: running, tick: 09:00:30, value: 102, level: new, level_before: old}
      - {date: 2024-04-09, benchmark: running, tick: 09:01:00, value: 105, level_before: new}
      - {date: 2024-04-11, benchmark: running, tick: 09:01:00, value: 105, level: old}
      - {date: 2024-04-09, benchmark: weekly, value: 1, last_day: 2024-04-04, counts: 21, total: 2065, guarded: 0}
      - {date: 2024-04-11, benchmark: weekly, value: 2, last_day: 2024-04-09}
    values:
      - at: {date: 2024-04-09, tick: 09:01:00, benchmark: running, level: new}
        previous(running): 102
        present(running): false
  Nothing is due before the rulebook is in force:
    from: 2024-01-01
    to: 2024-01-02
    expect:
      - {date: 2024-01-01, benchmark: running, tick: 09:00:00, status: no_fix, before: ''}
      - {date: 2024-01-02, benchmark: weekly, last_day: ''}
