# The sections of the Tokyo Swap Rate's methodology.
format: 1
provisions:
  §1.1: {title: What the document covers, out_of_scope: It names the two benchmarks and sets no rule.}
  §1.2: {title: The administrator, out_of_scope: It concerns the company and its regulation.}
  §1.3: The benchmarks, settings and tenors
  §1.4: {title: What the benchmarks are for, out_of_scope: A statement of purpose sets no rule.}
  §1.5: {title: Who the document is for, out_of_scope: It sets no rule.}
  §1.6: {title: Where the document is found, out_of_scope: It sets no rule.}
  §2.1:
    title: Input data and its capture
    out_of_scope: >-
      The live capture at a varying instant of each period, for which the period's last quote stands in. Nor is it
      checked that a dealer's quote came from Tradeweb, or that a quote is for spot start.
  §2.2: The Fallback's inputs
  §3.1.1: The waterfall
  §3.1.2:
    title: Level 1
    out_of_scope: The real spread limits, minimum notional and dealer counts are undisclosed. Placeholders stand in.
  §3.1.3:
    title: Level 2
    out_of_scope: The real spread limits and dealer counts are undisclosed. Placeholders stand in.
  §3.1.4: No Fix
  §3.2: The Fallback's formula
  §3.3: No expert judgment
  §4.1: Times and decimals of publication
  §4.2:
    title: Delayed publication
    out_of_scope: Whether to delay is the administrator's decision. The ledger records it and its outcome.
  §4.3:
    title: Refixing
    out_of_scope: Sending the quarterly list of errors to the oversight committee and the website. The ledger makes it.
  §4.4.1: {title: The Swap Rate's RICs, out_of_scope: The composite tiles carry no value of their own.}
  §4.4.2: {title: The Fallback's RICs, out_of_scope: The composite tiles carry no value of their own.}
  §5.1: {title: Reviews of the method and the data providers, out_of_scope: The administrator holds them.}
  §5.2: {title: Changing the method, out_of_scope: It is governed by a separate policy of the administrator.}
  §5.3: {title: The aims of the method, out_of_scope: A statement of aims sets no rule.}
  §5.4: {title: Limits of the benchmark, out_of_scope: Consulting on a loss of liquidity is for the administrator.}
  §6.1: {title: The administrator's duties, out_of_scope: They are governance.}
  §6.2: {title: The oversight committee, out_of_scope: Its work is governance.}
  §6.3: {title: The benchmark manager, out_of_scope: The post is governance.}
  §6.4: {title: Feedback from users, out_of_scope: The administrator gathers it.}
  §6.5: {title: Contact details, out_of_scope: It sets no rule.}
  §7: {title: Disclaimer and licensing, out_of_scope: These are legal terms of use.}
  Annex: {title: Climate disclosures, out_of_scope: No such factor enters the calculation.}
