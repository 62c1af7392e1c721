# The sections of the Tokyo Repo Rate's terms and conditions. The parts of §3 have no numbers, so go by their subjects.
format: 1
provisions:
  §1: {title: What the terms are for, out_of_scope: A statement of purpose sets no rule.}
  §2: The benchmark's name
  §3 transactions:
    title: The repos that the rate describes
    out_of_scope: Each institution applies this when it forms its rate. Only the rate is reported.
  §3 reported rates:
    title: A mid rate for a standard size, on a 365-day year
    out_of_scope: Each institution applies this when it forms its rate. It cannot be checked from the rate.
  §3 maturities: The tenors
  §3 decimals: The decimals of a report
  §3 observation:
    title: The market is observed at 11:00
    out_of_scope: A report says when it arrived, and not when the market was observed.
  §3 deadline: The deadline for reports
  §3 method: The trimmed mean
  §3 failure 1: When over half of the panel does not report
  §3 failure 2: When fewer do not report
  §4:
    title: Publication and correction
    out_of_scope: Delivery to the information providers and the website, and judging whether a correction is necessary.
  §5: The reference institutions
  §5.1: The size of the panel
  §5.2: {title: Who may be on the panel, out_of_scope: The association judges this. The panel is an input.}
  §5.3: {title: The institutions' duties and conflicts of interest, out_of_scope: They concern conduct.}
  §5.4: {title: The yearly choice of the panel, out_of_scope: The association makes it. The panel is an input.}
  §5.5: {title: Leaving the panel, out_of_scope: The notice period is not checked. The panel input has the last day.}
  §6: {title: Meetings with the institutions, out_of_scope: They are governance.}
  §7: {title: Outsourcing, out_of_scope: Who does the work changes no rate.}
