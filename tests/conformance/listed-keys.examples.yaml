format: 1
examples:
  A member joins, and another changes sector:
    description: >-
      Names go alpha, Beta, GAMMA, whatever their case. Codes are verbatim, so `B` is before `a`. Sectors go as they are
      declared, so the banks are last.
    date: 2024-04-03
    inputs:
      members: |
        stock,sector,from,until,name,code
        Z,energy,2024-01-01,2024-04-02,Beta,B
        Z,banks,2024-04-03,,Beta,B
        Y,banks,2024-01-01,,alpha,a
        X,energy,2024-04-03,,GAMMA,c
      prices: |
        date,stock,close
        2024-04-02,X,7
        2024-04-02,Y,8
      volumes: |
        date,stock,volume
        2024-04-02,X,70
        2024-04-02,Y,80
    expect:
      - {stock: X, value: 7, volume_before: '', its_sector: energy}
      - {stock: Y, value: 8, volume_before: 80}
      - {stock: Z, status: no_fix, its_sector: banks}
      - {benchmark: orders, value: 2, by_name: Y, by_code: Z, by_sector: Y, before_z: Y}
      - {benchmark: orders, kept: Z}
  Two rows in force:
    date: 2024-04-03
    inputs:
      members: |
        stock,sector,from,name,code
        Z,energy,2024-01-01,Beta,B
        Z,banks,2024-04-03,Beta,B
    error: several-rows
