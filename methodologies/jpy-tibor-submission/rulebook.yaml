format: 1
id: jpy-tibor-submission
title: Japanese Yen TIBOR, a reference bank's waterfall
description: >-
  How each reference bank works out the rate that it submits: from the unsecured call market, then from the offshore and
  interbank certificate of deposit markets, then from related markets, and last by recorded judgment.
  The benchmark's Japanese name is 日本円TIBOR.
in_force:
  from: 2017-07-24
  description: The first day is that of the reform, which the source plans for 2017 and does not date.
  cite: JBATA, Implementation of JBA TIBOR reform, 24 July 2017 (the first day)
include: [../common/tibor-waterfall.yaml, ../common/jpy-tibor-submission-provisions.yaml]

parameters:
  first_level_markets:
    value: [call]
    cite: ch. 3 Table 1; Code of Conduct Appendix 1
  second_level_transaction_markets:
    value: [offshore, interbank_ncd]
    cite: Code of Conduct Appendix 1 note 9
  second_level_quote_markets:
    value: [offshore]
    cite: Code of Conduct Appendix 1 note 10
  standard_amount:
    value: 1_000_000_000
    placeholder: true
    description: The smallest committed quote that is of a standard amount, in yen.
    cite: ch. 3 [1-2] ②

templates:
  counterparty_tests:
    body:
      between_prime_banks:
        test: borrower = "prime" and lender in ["prime", "deposit_taking"]
        cite: ch. 3 [1-1] ②; Code of Conduct Appendix 1 note 2
  committed_amount_tests:
    body:
      of_a_standard_amount: {test: amount >= standard_amount, cite: 'ch. 3 [1-2] ②'}
  wholesale_tests:
    body:
      in_a_wholesale_market:
        test: market in ["ncd", "term_deposit"]
        description: The counterparties are not tested.
        cite: Code of Conduct Appendix 1 note 11
