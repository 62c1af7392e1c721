format: 1
examples:
  Two rounds:
    description: >-
      The first gives up 20 points, which lift the second to 35%. Its 5 go to the other two. The weights are then 30%, 30%, 24% and 16%.
    inputs:
      members: |
        date,size,yield
        2024-04-02,50,1
        2024-04-02,25,2
        2024-04-02,15,3
        2024-04-02,10,4
    expect:
      - {value: 2.260}
  Three members cannot make up the whole:
    inputs:
      members: |
        date,size,yield
        2024-04-02,50,5
        2024-04-02,30,5
        2024-04-02,20,5
    expect:
      - {status: no_fix}
