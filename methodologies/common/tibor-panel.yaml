# The administrator's side of Japanese Yen TIBOR and Euroyen TIBOR, which follow the same rules.
format: 1
source: >-
  JBA TIBOR Administration, 3rd Consultative Document on the JBA TIBOR reforms, November 2016, with its draft Code of
  Conduct and Operational Rules
assumption: >-
  The source is a consultation draft, in a copy with passages left out. The rules as finally adopted may differ from it.
include: [tokyo.yaml]

dimensions:
  bank:
    description: The reference banks.
    cite: Code of Conduct §1(4)
    listed_in: panel
  tenor:
    description: The maturities. There were thirteen, then six from April 2015, and five from April 2019.
    cite: Operational Rules art. 4; Operational Rules Supplement 2; ch. 2(3); ch. 5
    assumption: &planned The source gives April 2019 as a plan, which is taken to have been carried out.
    values:
      1W:
      1M:
      2M: {until: 2019-03-31}
      3M:
      4M: {until: 2015-03-31}
      5M: {until: 2015-03-31}
      6M:
      7M: {until: 2015-03-31}
      8M: {until: 2015-03-31}
      9M: {until: 2015-03-31}
      10M: {until: 2015-03-31}
      11M: {until: 2015-03-31}
      12M:

parameters:
  deadline:
    description: The last moment at which a submission is punctual.
    cite: Operational Rules art. 14(1)
    value: 11:20:00
    changes:
      2017-07-24:
        value: 12:20:00
        cite: &reform the date is from JBATA, Implementation of JBA TIBOR reform, 24 July 2017
  revision_deadline:
    description: The last moment for a revision that the administrator has agreed to.
    cite: Operational Rules art. 14(2)
    assumption: A revision that arrives exactly at this time is accepted.
    value: 11:35:00
    changes: {2017-07-24: {value: 12:35:00, cite: *reform}}
  trim_count: {value: 2, description: The number of rates removed at each end., cite: Operational Rules art. 4}
  min_submissions:
    value: 5
    description: The fewest rates from which a fixing is made.
    assumption: >-
      The source sets no quorum, and five is the fewest that leave a rate after the trim. The administrator has given
      public notice of a contingency plan for fewer than eight banks. Its steps are not in the source, so are not here.
  publication_time:
    description: The time by which the rates are published.
    cite: ch. 2(2)
    value: 12:00
    changes: {2017-07-24: {value: 13:00, cite: *reform}}
  bank_rate_embargo:
    description: How long after the fixing each bank's own rate is published.
    cite: ch. 2(4)
    assumption: *planned
    value: 0 months
    changes: {2019-04-01: 3 months}
  submission_places:
    called: precision of submissions
    description: The decimal places of a submitted rate. Euroyen TIBOR ended before they changed.
    cite: Operational Rules art. 4, notes
    assumption: >-
      The notice says March 2026, and the day is not known to us. We start on 23 March, the first day whose published rate
      needs the third decimal.
    value: 2
    changes:
      2026-03-23:
        value: 3
        cite: JBATA, notice on the decimal places of submitted rates, 25 September 2025
  usual_min_submissions:
    value: 8
    description: The fewest banks with which the rate is set as usual.
    cite: JBATA, notes on the use of JBA TIBOR
  error_deadline:
    description: The last moment at which an error may be found, if the board is to consider a revision.
    cite: &error_notice JBATA, Inappropriate calculation of JBA TIBOR Official Rates, 3 April 2024
    assumption: The policy was in force by October 2022. Its first day is not known, and is taken to be 1 October.
    value: missing
    changes: {2022-10-01: 13:30:00}
  decision_deadline: {value: 14:00:00, description: The last moment to announce a revision., cite: *error_notice}
  revisable_error: {value: 3bp, description: The least error that the board may revise., cite: *error_notice}
  check_most_absent:
    called: tolerated number of absent members
    value: 0
    operating: true
    description: The most members that may send nothing without a second look.
  check_most_uncounted:
    called: tolerated number of members without a rate
    value: 2
    operating: true
    description: The most members that may lack a rate that counts, as when it is late, without a second look.
  check_lowest_rate:
    called: lowest plausible rate
    value: -1%
    operating: true
    description: The lowest rate that is plausible.
  check_highest_rate:
    called: highest plausible rate
    value: 5%
    operating: true
    description: The highest rate that is plausible.
  check_largest_move:
    called: largest usual move
    value: 25bp
    operating: true
    description: The largest move that passes without a second look.

inputs:
  panel:
    description: Who is a reference bank, from the first day until the last, both included.
    columns:
      bank: {aliases: [銀行, 銀行名, リファレンス・バンク]}
      from: {type: date, aliases: [開始日]}
      until: {type: optional date, aliases: [終了日]}
  submissions:
    description: The rates submitted. The output of the matching submission rulebook can be given as it is.
    deadline: today at revision_deadline
    contributor: bank
    columns:
      date: {type: date, aliases: [日付, 年月日, 基準日]}
      time: {type: optional time, aliases: [時刻, 時間, 呈示時刻], description: When the submission arrived.}
      bank: {aliases: [銀行, 銀行名, リファレンス・バンク]}
      tenor: {aliases: [期間, テナー]}
      rate: {type: optional percent, aliases: [value, レート, 金利, 呈示レート]}
      agreed_revision:
        type: flag
        called: an agreed revision
        default: false
        aliases: [修正]
        description: The administrator agreed to a revision.
    require:
      whole_basis_points:
        test: is_multiple(rate, 1% / power(10, submission_places))
        description: A rate has no more decimals than banks submit on the day.
        cite: Operational Rules art. 4, notes

sets:
  rated_submissions:
    description: The members' submissions that state a rate.
    from: submissions
    steps:
      - eligible:
          has_a_rate: present(rate)
      - derive:
          punctual:
            called: punctual
            value: not present(time) or time <= deadline
            cite: Operational Rules art. 14(1)
            assumption: A submission with no time is punctual, and is taken to have come first.
          in_time:
            called: in time
            value: punctual or (agreed_revision and time <= revision_deadline and any(punctual))
            description: An agreed revision has longer, provided that the bank sent a punctual rate for the tenor.
            cite: Operational Rules art. 14(2)
            assumption: >-
              Only a rate that was sent can be revised. So a bank with no punctual rate for the tenor gains nothing from
              the later deadline. The source does not say.
  counted_submissions:
    description: The one submission that counts for each bank.
    from: rated_submissions
    steps:
      - eligible:
          not_late: in_time
        assumption: A late rate is left out.
      - latest: {by: time}
  middle_rates:
    description: The panel's rates without the highest and the lowest.
    from: counted_submissions[bank = all]
    steps:
      - trim: {by: rate, lowest: trim_count, highest: trim_count}
        cite: Operational Rules art. 4

benchmarks:
  tibor:
    title: The official rate
    by: [tenor]
    values:
      missing_submissions: list(bank of each(bank) where count(rated_submissions) = 0)
      late_submissions: list(bank of rated_submissions[bank = all] where not in_time)
      repeated_submissions: list(bank of each(bank) where count(rated_submissions) > 1)
    levels:
      - id: panel
        title: The panel's trimmed mean
        cite: Operational Rules art. 4
        thresholds:
          enough_banks: count(counted_submissions[bank = all]) >= min_submissions
        value: mean(rate of middle_rates)
    rounding:
      unit: percent
      places: 5
      mode: half_up
      cite: Operational Rules art. 4
      assumption: The source says only “rounded”. A half goes away from zero, for a negative rate too.
    publication:
      cite: Operational Rules art. 16(1); Operational Rules art. 17
      at: today at publication_time
      timing: by
      assumption: The source sets only the latest time. The rates are held back until it, though it allows them earlier.
      approval: true
      corrections:
        description: >-
          As a rule a rate is not revised, and an error is recorded and reported. The board may make an exception,
          from October 2022 on.
        cite: *error_notice
        until: today at error_deadline
        threshold: revisable_error
        decided_by: the board
        decided_until: today at decision_deadline
  bank-rate:
    title: Each bank's submitted rate
    by: [bank, tenor]
    levels:
      - id: submitted
        title: The bank's submission
        cite: Operational Rules art. 17
        value: only(rate of counted_submissions)
    rounding: {unit: percent, places: submission_places, mode: half_up}
    publication:
      cite: Operational Rules art. 17; ch. 2(4)
      at: adjust(today + bank_rate_embargo, "following") at publication_time
      assumption: >-
        Three months later is the same day of the month, or the month's last day if it is shorter, and then the next
        business day if that one is closed.
      approval: true
      corrections:
        description: A bank's rate is not revised after the later deadline. An error found then is recorded and reported.
        cite: Operational Rules art. 14(2); Operational Rules art. 16(4)

warnings:
  contingency:
    when: count(counted_submissions[bank = all]) < usual_min_submissions
    message: Too few banks have submitted for the usual procedure. The administrator's contingency plan applies.
    cite: JBATA, notes on the use of JBA TIBOR
  absent_banks:
    operating: true
    when: >-
      count(each(bank) where count(submissions) = 0) > check_most_absent
      or count(each(bank)) - count(counted_submissions[bank = all]) > check_most_uncounted
    message: Banks of the panel have no submission that counts.
  implausible_rate:
    operating: true
    when: tibor < check_lowest_rate or tibor > check_highest_rate
    message: A fixing is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(tibor - (tibor[date = business_day(-1)] otherwise tibor[date = business_day(-2)])) > check_largest_move
    message: A fixing has moved far from the last one.
