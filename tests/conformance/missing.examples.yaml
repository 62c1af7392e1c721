format: 1
examples:
  Missing and false:
    date: 2024-04-08
    inputs:
      t: |
        a,b,x
        ,false,0
    expect:
      - {row_and: false, row_or: '', row_not: '', row_differs: true, row_if: '', row_default: 1, guarded: false}
      - {one_and: false, one_or: '', one_differs: true, one_if: '', passed: 0}
  Missing and true:
    date: 2024-04-08
    inputs:
      t: |
        a,b,x
        ,true,
    expect:
      - {row_and: '', row_or: true, one_and: '', one_or: true, row_default: 7, guarded: '', passed: 0}
  Both missing:
    date: 2024-04-08
    inputs:
      t: |
        a,b,x
        ,,1
    expect:
      - {row_differs: false, one_differs: false, guarded: true, passed: 1}
  Two rows where one is expected:
    date: 2024-04-08
    inputs:
      t: |
        a,b,x
        true,true,1
        true,true,1
    error: several-rows
