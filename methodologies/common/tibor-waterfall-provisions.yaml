# The sections of the TIBOR consultation, for a bank's side. The notes to the Code of Conduct's two appendices differ
# between the currencies, so each has a file of its own.
format: 1
provisions:
  ch. 1: {title: Background, out_of_scope: It is history and sets no rule.}
  ch. 2(1): {title: A waterfall for the banks' rates, restates: ch. 3 Table 1}
  ch. 2(2):
    title: Publishing an hour later
    out_of_scope: &administrators_side It is the administrator's side, which the official rate's rulebook implements.
  ch. 2(3): Ending the two-month tenor
  ch. 2(4): {title: Holding back each bank's rate, out_of_scope: The official rate's rulebook applies the embargo.}
  ch. 3 Table 1: The four levels and their markets. The rest of the chapter takes Japanese yen as its example.
  ch. 3 [1-1]: The mean of transactions
  ch. 3 [1-1] ①: The last 24 hours
  ch. 3 [1-1] ②: The counterparties
  ch. 3 [1-1] ③: The minimum amount
  ch. 3 [1-1] ④:
    title: Policy changes and turmoil
    out_of_scope: Judging that there is turmoil. The bank's finding is an input.
  ch. 3 [1-2]:
    title: Committed quotes
    out_of_scope: Registering brokers, confirming by telephone and keeping the evidence. The inputs say that it was done.
  ch. 3 [1-3]:
    title: Indicative quotes
    out_of_scope: Registering screens and keeping copies of them. The inputs say which are registered.
  ch. 3 [1-4(1)]: Interpolation
  ch. 3 [1-4(2)]: A recent day's rate
  ch. 3 [1-4(3)]: Interpolation from recent days' rates
  ch. 3 [2-1]: Transactions in the second level's markets
  ch. 3 [2-2]:
    title: Committed quotes there
    out_of_scope: Registering brokers, confirming and keeping the evidence, as for the first level.
  ch. 3 [2-3]:
    title: Indicative quotes there
    out_of_scope: Registering screens and keeping copies of them, as for the first level.
  ch. 3 [2-4(1)]: Interpolation there
  ch. 3 [2-4(2)]: A recent day's rate there
  ch. 3 [2-4(3)]: Interpolation from recent days' rates there
  ch. 3 Supplementary note: Which offshore transactions count
  ch. 3 3rd Level: Related markets
  ch. 3 4th Level:
    title: Expert judgment
    out_of_scope: Forming the judgment, and keeping its basis for five years. The rate and its basis are inputs.
  ch. 4: {title: Merging the two TIBORs, out_of_scope: The source leaves the question open.}
  ch. 5: The timetable
  Consultation Appendices 1 and 2: {title: 'The waterfalls in summary, without notes', restates: ch. 3 Table 1}
  Operational Rules art. 4:
    title: 'Definition: tenors, decimals and the official rate'
    out_of_scope: The official rate has a rulebook of its own. No rate is converted to spot start or to the day count.
  Operational Rules arts. 14 and 16: {title: Deadlines and the administrator's review, out_of_scope: *administrators_side}
  Operational Rules art. 17: {title: Publication, out_of_scope: The official rate's rulebook publishes the banks' rates.}
  Operational Rules Supplement:
    title: The first day and the transitions
    restates: [ch. 2(3), ch. 2(4)]
    out_of_scope: The years before the waterfall.
  Operational Rules other articles: {title: Everything else, out_of_scope: 'Our copy has only articles 4, 14, 16 and 17.'}
  Code of Conduct Introduction: {title: What the code is for, out_of_scope: It sets no rule of calculation.}
  Code of Conduct §1(1) and (2): {title: 'Definition: the two TIBORs', restates: Operational Rules art. 4}
  Code of Conduct §1(3):
    title: 'Definition: a prime bank'
    out_of_scope: Judging which banks are prime. Each transaction says what its two sides are.
  Code of Conduct §1(4):
    title: 'Definition: a reference bank'
    out_of_scope: The administrator chooses the banks. The panel is an input.
  Code of Conduct §2(1):
    title: A daily rate for each tenor, by the waterfall
    restates: ch. 3 Table 1
    out_of_scope: A bank's own written standards. Our copy lacks a part of this section.
  Code of Conduct §2(2) onwards: {title: The banks' controls, out_of_scope: Our copy leaves them out.}
  Code of Conduct Additional clauses: {title: The first day and the transitions, restates: Operational Rules Supplement}
  Code of Conduct Attachment 1: {title: The day's workflow, out_of_scope: *administrators_side}
  Code of Conduct Attachment 2: {title: Choosing the banks, out_of_scope: Our copy leaves it out. The panel is an input.}
