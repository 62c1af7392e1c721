format: 1
id: tokyo-repo-rate
title: Tokyo Repo Rate
source: >-
  Japan Securities Dealers Association, Terms and Conditions for Calculation and Publication of Tokyo Repo Rate
  (reference institutions average), 29 August 2017
description: >-
  A trimmed mean of the general collateral repo rates that a panel of reference institutions sees in the market at
  11:00. Each institution's own rate is published beside it. Its Japanese name is 東京レポ・レート.
in_force:
  from: 2017-08-29
  assumption: The rules apply from the date of the document.
include: [../common/tokyo.yaml, ../common/tokyo-repo-rate-provisions.yaml]

dimensions:
  institution:
    description: The reference institutions.
    cite: §5
    listed_in: panel
  tenor:
    description: The maturities. Overnight repos have two, by their day of settlement. All longer ones settle at T+1.
    cite: §3 maturities
    values:
      ON_T0: {aliases: [ON T+0, O/N T+0, 翌日物(T+0)]}
      ON_T1: {aliases: [ON T+1, O/N T+1, 翌日物(T+1)]}
      1W:
      2W:
      3W:
      1M:
      3M:
      6M:
      1Y:

parameters:
  deadline: {value: 11:45:00, description: The last moment at which a report is punctual., cite: §3 deadline}
  trim_share: {value: 15%, description: The part of the panel that is removed at each end., cite: §3 method}
  trim_count_rounding:
    called: rounding of the trim count
    value: half_up
    choices: [half_up, down, up]
    description: How that part becomes a whole number of rates.
    assumption: The source does not say how a fractional count is made whole. It is rounded to the nearest, halves up.
  max_missing_share: {value: 50%, description: The largest part of the panel that may fail to report., cite: §3 failure 1}
  usual_min_members: {value: 10, description: The smallest panel that is usual., cite: §5.1}
  usual_max_members: {value: 20, description: The largest panel that is usual., cite: §5.1}
  publication_time: {value: 12:30, cite: §4}
  correction_period: {value: 1h, description: The time in which a correction must be published., cite: §4}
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
  check_grace:
    called: grace period
    value: 15min
    operating: true
    description: How long after its time a publication is not yet late.

inputs:
  panel:
    description: Who is a reference institution, from the first day until the last, both included.
    columns:
      institution: {aliases: [レファレンス先, 金融機関, 金融機関名]}
      from: {type: date, aliases: [開始日]}
      until: {type: optional date, aliases: [終了日]}
  submissions:
    description: The rates reported.
    deadline: today at deadline
    contributor: institution
    columns:
      date: {type: date, aliases: [日付, 年月日, 基準日]}
      time: {type: optional time, aliases: [時刻, 時間, 報告時刻], description: When the report arrived.}
      institution: {aliases: [レファレンス先, 金融機関, 金融機関名]}
      tenor: {aliases: [期間, テナー]}
      rate: {type: optional percent, aliases: [レート, 金利, 報告レート]}
    require:
      three_places:
        test: is_multiple(rate, 0.001%)
        description: A rate has at most three decimals.
        cite: §3 decimals

sets:
  rated_reports:
    description: The members' reports that state a rate.
    from: submissions
    steps:
      - eligible:
          has_a_rate: present(rate)
  counted_reports:
    description: The one report that counts for each institution.
    from: rated_reports
    steps:
      - eligible:
          punctual: not present(time) or time <= deadline
        cite: §3 deadline
        assumption: A late report is left out. One with no time is punctual, and is taken to have come first.
      - latest: {by: time}
        assumption: Of an institution's punctual reports for a tenor, the latest counts.
  middle_rates:
    description: The panel's rates without the highest and the lowest.
    from: counted_reports[institution = all]
    steps:
      - trim: {by: rate, lowest: trim_count, highest: trim_count}
        cite: §3 method

values:
  members: {value: count(each(institution)), called: number of members}
  trim_count:
    value: round_to(trim_share * members, 1, trim_count_rounding)
    description: The number of rates removed at each end. It stays the same when some members do not report.
    cite: §3 method, §3 failure 2
  members_without_a_rate:
    called: number of members without a rate
    value: members - count(counted_reports[institution = all])

benchmarks:
  repo-rate:
    title: Tokyo Repo Rate (reference institutions average)
    cite: §2
    by: [tenor]
    values:
      missing_reports: list(institution of each(institution) where count(rated_reports) = 0)
      late_reports: list(institution of rated_reports[institution = all] where time > deadline)
      repeated_reports: list(institution of each(institution) where count(rated_reports) > 1)
    levels:
      - id: panel
        title: The panel's trimmed mean
        cite: §3 method
        thresholds:
          enough_reports:
            test: members_without_a_rate <= max_missing_share * members
            cite: §3 failure 1
            assumption: The quorum is tested for each tenor on its own.
        value: mean(rate of middle_rates)
    rounding:
      unit: percent
      places: 3
      mode: half_up
      cite: §3 method
      assumption: The source says only “rounded”. A half goes away from zero, for a negative rate too.
    publication: &publication
      cite: §4
      at: today at publication_time
      timing: around
      grace: check_grace
      corrections:
        description: >-
          As a rule a published rate is not corrected. Where the association finds a correction necessary, it must be
          out within the hour: finding the error in that time is not enough.
        cite: §4
        assumption: >-
          The source does not say when a correction is necessary. Entering one in the ledger is taken as the decision
          that it is, and as its publication.
        within: correction_period
  reported-rate:
    title: Each institution's reported rate
    by: [institution, tenor]
    levels:
      - id: reported
        title: The institution's report
        cite: §4
        thresholds:
          tenor_is_fixed:
            test: present(repo_rate)
            description: The institutions' rates are withheld for a tenor that has no fixing.
            cite: §3 failure 1
        value: only(rate of counted_reports)
    rounding: {unit: percent, places: 3, mode: half_up, cite: §3 decimals}
    publication: *publication

warnings:
  unusual_panel_size:
    when: members < usual_min_members or members > usual_max_members
    message: The panel has fewer or more members than is usual.
    cite: §5.1
  absent_institutions:
    operating: true
    when: >-
      count(each(institution) where count(submissions) = 0) > check_most_absent
      or (present(repo_rate) and members_without_a_rate > check_most_uncounted)
    message: Institutions of the panel have no report that counts.
  implausible_rate:
    operating: true
    when: repo_rate < check_lowest_rate or repo_rate > check_highest_rate
    message: A fixing is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(repo_rate - (repo_rate[date = business_day(-1)] otherwise repo_rate[date = business_day(-2)])) > check_largest_move
    message: A fixing has moved far from the last one.
