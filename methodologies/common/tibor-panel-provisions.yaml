# The sections of the TIBOR consultation, for the administrator's side. It has three parts: its own chapters and
# appendices, a draft Code of Conduct with appendices of the same numbers, and draft Operational Rules.
format: 1
provisions:
  ch. 1: {title: Background, out_of_scope: It is history and sets no rule.}
  ch. 2(1):
    title: A waterfall for the banks' rates
    out_of_scope: &banks_side It is the banks' side, which the submission rulebook implements.
  ch. 2(2): Publishing an hour later
  ch. 2(3): Ending the two-month tenor
  ch. 2(4): Holding back each bank's rate
  ch. 3: {title: The waterfall, out_of_scope: *banks_side}
  ch. 4: {title: Merging the two TIBORs, out_of_scope: The source leaves the question open.}
  ch. 5: The timetable
  Consultation Appendices 1 and 2: {title: The waterfalls in summary, out_of_scope: *banks_side}
  Code of Conduct Introduction: {title: What the code is for, out_of_scope: It sets no rule of calculation.}
  Code of Conduct §1(1) and (2): {title: 'Definition: the two TIBORs', restates: Operational Rules art. 4}
  Code of Conduct §1(3): {title: 'Definition: a prime bank', out_of_scope: *banks_side}
  Code of Conduct §1(4):
    title: 'Definition: a reference bank'
    out_of_scope: The administrator chooses the banks. The panel is an input.
  Code of Conduct §2(1): {title: 'How a bank arrives at its rate, with the code''s Appendices 1 and 2', out_of_scope: *banks_side}
  Code of Conduct §2(2) onwards: {title: The banks' controls, out_of_scope: Our copy leaves them out.}
  Code of Conduct Additional clauses:
    title: The first day and the transitions
    restates: [Operational Rules Supplement 1, Operational Rules Supplement 2, ch. 2(3), ch. 2(4)]
  Code of Conduct Attachment 1:
    title: The day's workflow
    restates: [Operational Rules art. 14(1), Operational Rules art. 14(2), Operational Rules art. 16(1), ch. 2(2)]
    out_of_scope: The terminals, and the transmission between the service provider and the information providers.
  Code of Conduct Attachment 2: {title: Choosing the banks, out_of_scope: Our copy leaves it out. The panel is an input.}
  Operational Rules art. 4:
    title: 'Definition: tenors, the trimmed mean and the decimals'
    out_of_scope: >-
      The market, the day count and the spot start of a submitted rate cannot be checked from the rate. Our copy leaves
      out the other definitions.
  Operational Rules art. 14(1): The deadline
  Operational Rules art. 14(2): Agreed revisions
  Operational Rules art. 16(1):
    title: Permission to publish
    out_of_scope: The approver's name is recorded, but not whether that person is a manager.
  Operational Rules art. 16(2): {title: Querying a doubtful rate, out_of_scope: The administrator's staff ask the bank.}
  Operational Rules art. 16(3): {title: Having a wrong rate revised, restates: Operational Rules art. 14(2)}
  Operational Rules art. 16(4):
    title: Recording errors
    out_of_scope: Presenting the record to the committees. The ledger keeps it.
  Operational Rules art. 16(5): {title: Care with what a front office says, out_of_scope: It concerns conduct.}
  Operational Rules art. 17: {title: Publication, out_of_scope: Delivery to the information providers.}
  Operational Rules Supplement 1: The first day
  Operational Rules Supplement 2: Thirteen tenors until March 2015
  Operational Rules Supplement 3: {title: Six tenors for a time, restates: ch. 2(3)}
  Operational Rules Supplement 4: {title: Banks' rates on the same day for a time, restates: ch. 2(4)}
  Operational Rules other articles:
    title: Everything else
    out_of_scope: Our copy has only articles 4, 14, 16 and 17.
