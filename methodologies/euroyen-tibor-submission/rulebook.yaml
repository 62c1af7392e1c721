format: 1
id: euroyen-tibor-submission
title: Euroyen TIBOR, a reference bank's waterfall
description: >-
  How each reference bank works out the rate that it submits: from the Japan Offshore Market, then from the unsecured call
  and interbank certificate of deposit markets, then from related markets, and last by recorded judgment.
in_force: {from: 2017-07-24, until: 2024-12-30}
include: [../common/tibor-waterfall.yaml]

parameters:
  first_level_markets: {value: [offshore], cite: appendix 2}
  second_level_transaction_markets: {value: [call, interbank_ncd], cite: 'appendix 2, note 9'}
  second_level_quote_markets: {value: [call], cite: 'appendix 2, note 10'}

templates:
  counterparty_tests:
    body:
      between_prime_banks:
        test: lender = "prime" or (borrower = "prime" and lender = "deposit_taking")
        cite: appendix 2, note 2
  committed_amount_tests:
    body: {} # appendix 2, note 5, sets no standard amount
  wholesale_tests:
    body:
      in_a_wholesale_market: {test: 'market in ["ncd", "term_deposit"]', cite: 'appendix 2, note 11'}
      use: counterparty_tests
