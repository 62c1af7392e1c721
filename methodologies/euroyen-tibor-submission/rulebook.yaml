format: 1
id: euroyen-tibor-submission
title: Euroyen TIBOR, a reference bank's waterfall
description: >-
  How each reference bank works out the rate that it submits: from the Japan Offshore Market, then from the unsecured call
  and interbank certificate of deposit markets, then from related markets, and last by recorded judgment.
  The benchmark's Japanese name is ユーロ円TIBOR.
cite: Code of Conduct Appendix 2 note 5
assumption: >-
  A committed quote of any amount counts at levels 1-2 and 2-2. Chapter 3, written for Japanese yen, asks for a standard
  amount. Note 5 to the Code of Conduct's Appendix 2 does not, and we read that as deliberate.
in_force:
  from: 2017-07-24
  until: 2024-12-30
  description: The first day is that of the reform, which the source plans for 2017 and does not date.
  cite: JBATA, Implementation of JBA TIBOR reform, 24 July 2017 (the first day)
  assumption: The source is older than the end of Euroyen TIBOR and has no last day. We take it to be 30 December 2024.
include: [../common/tibor-waterfall.yaml, ../common/euroyen-tibor-submission-provisions.yaml]

parameters:
  first_level_markets:
    value: [offshore]
    cite: ch. 3 Table 1; Code of Conduct Appendix 2
  second_level_transaction_markets:
    value: [call, interbank_ncd]
    cite: Code of Conduct Appendix 2 note 9
  second_level_quote_markets:
    value: [call]
    cite: Code of Conduct Appendix 2 note 10

templates:
  counterparty_tests:
    body:
      between_prime_banks:
        test: lender = "prime" or (borrower = "prime" and lender = "deposit_taking")
        cite: ch. 3 [1-1] ②; Code of Conduct Appendix 2 note 2
        assumption: >-
          A loan from a prime bank counts even if the borrower is not prime, since the note asks for a prime bank on
          either side. Chapter 3, written for Japanese yen, admits prime borrowers only.
  committed_amount_tests:
    body: {} # see the assumption above
  wholesale_tests:
    body:
      in_a_wholesale_market:
        test: market in ["ncd", "term_deposit"]
        cite: Code of Conduct Appendix 2 note 11
      use: counterparty_tests
