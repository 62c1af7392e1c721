# The sections of the TORF Calculation Guidelines.
format: 1
provisions:
  §1(1): {title: What the guidelines are for, out_of_scope: It places them under the Operational Rules and sets no rule.}
  §1(2) A:
    title: 'Definition: the swaps'
    out_of_scope: The inputs name no currency or floating rate. Every row is taken to be a yen swap against TONA.
  §1(2) B: {title: 'Definition: a central limit order book', restates: §6(2)}
  §1(2) C: 'Definition: trades'
  §1(2) D: 'Definition: quotes, which are orders and never indications'
  §1(2) E: {title: 'Definition: the rate of a quote', restates: §4(1) C}
  §1(2) F: {title: 'Definition: an order that states a notional', restates: [§5(2) C, §5(2) D]}
  §1(2) G: {title: 'Definition: a pair', restates: [§5(2) C, §5(2) E]}
  §1(2) H: 'Definition: central clearing'
  §2(1): Tenors, times, decimals and the quorum of brokers
  §2(2): {title: Trades before quotes and no judgment, restates: §5(1)}
  §3: {title: The process in outline, restates: [§4(2), §4(3) A, §5(1), §2(1)]}
  §4(1) A: Which swaps count
  §4(1) B:
    title: What a trade must state
    out_of_scope: Whether the reported time is that of entry into the verification system cannot be checked.
  §4(1) C:
    title: What an order must state
    out_of_scope: The shorter layout that is foreseen for a central limit order book, which is not adopted.
  §4(2): Selecting trades
  §4(3) A: Selecting orders
  §4(3) B: Following the best quote through the window
  §4(3) C: What makes and changes a best quote
  §5(1): The order of the levels
  §5(2) A: {title: The data of level 1, restates: §4(2)}
  §5(2) B: {title: The data of level 2, restates: §6(2)}
  §5(2) C: The data of level 3
  §5(2) D: The data of level 4
  §5(2) E: The data of level 5
  §6(1) A: When level 1 applies
  §6(1) B: The value of level 1
  §6(2): Level 2, which the source does not adopt
  §6(3) A: Level 3A
  §6(3) B: Level 3B
  §6(4): Level 4
  §6(5) A: Level 5A
  §6(5) B: Level 5B
  §7: When no level applies
  §8: Thresholds, all left unset
  §9: {title: Amending the guidelines, out_of_scope: That is for the oversight committee and the board.}
  Supplementary Provisions 1: The first day
  Supplementary Provisions 2:
    title: The revision of October 2021
    out_of_scope: We lack the text from before the revision.
