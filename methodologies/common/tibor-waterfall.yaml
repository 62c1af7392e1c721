# How a reference bank arrives at the rate that it submits, for Japanese Yen TIBOR and Euroyen TIBOR alike.
# The rulebook that includes this names its markets, and gives the three groups of tests in which the two differ.
format: 1
source: >-
  JBA TIBOR Administration, 3rd Consultative Document on the JBA TIBOR reforms, November 2016, with its draft Code of
  Conduct and Operational Rules. The notes cited are those of the appendices within the Code of Conduct.
assumption:
  - The source is a consultation draft, in a copy with passages left out. The rules as finally adopted may differ from it.
  - Every rate is supplied for spot start, on the benchmark's own day count. None is converted.
include: [tokyo.yaml]

dimensions:
  bank:
    description: The reference banks. Each sees only the rows that it observed.
    cite: Code of Conduct §1(4)
    listed_in: panel
  tenor:
    description: The maturities. Overnight is not submitted, and serves only as the neighbour below one week.
    cite: Operational Rules art. 4; ch. 2(3); ch. 5
    assumption:
      - For interpolation, a month has 30 days.
      - The source gives April 2019 as a plan, which is taken to have been carried out.
    values:
      ON: {days: 1, published: false, aliases: [O/N, 翌日物]}
      1W: {days: 7}
      1M: {days: 30}
      2M: {days: 60, until: 2019-03-31}
      3M: {days: 90}
      6M: {days: 180}
      12M: {days: 360}
  related_market:
    description: The markets of the third level. The first two are seen in transactions, the others on screens.
    cite: ch. 3 3rd Level
    values:
      ncd: {traded: true}
      term_deposit: {traded: true}
      tbill: {traded: false}
      gc_repo: {traded: false}
      ois: {traded: false}

parameters:
  reference_time: {value: 11:00:00, description: The moment that the rate describes., cite: 'ch. 3 [1-1] ①'}
  quote_window_start: {value: 10:30:00, description: The start of the window for quotes., cite: 'ch. 3 [1-2] ①; ch. 3 [1-3] ①'}
  min_transaction_amount:
    value: 1_000_000_000
    description: The smallest transaction that counts, in yen.
    cite: ch. 3 [1-1] ③
    assumption: >-
      A transaction of exactly this amount counts, as the chapter says. Note 1 to each appendix of the Code of Conduct
      would have it exceed the amount.
  look_back_days:
    value: 3
    called: look-back period
    description: The business days for which a traded rate is reused.
    cite: ch. 3 [1-4(2)]
  related_market_weight:
    by: related_market
    value: 1
    placeholder: true
    description: The weight of each related market. The administrator sets them and does not print them.
    cite: note 12 to each appendix of the Code of Conduct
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
      bank: &bank {aliases: [銀行, 銀行名, リファレンス・バンク]}
      from: {type: date, aliases: [開始日]}
      until: {type: optional date, aliases: [終了日]}
  transactions:
    optional: true
    columns:
      time: &time {type: timestamp, aliases: [日時, 時刻, 約定日時]}
      bank: *bank
      market: &market {choices: [call, offshore, interbank_ncd, ncd, term_deposit, tbill, gc_repo, ois], aliases: [市場]}
      tenor: &tenor {aliases: [期間, テナー]}
      rate: &rate {type: percent, aliases: [レート, 金利]}
      amount: &amount {type: number, scale: 1, aliases: [金額], description: In yen.}
      borrower: {choices: [prime, non_prime], cite: Code of Conduct §1(3), aliases: [調達側]}
      lender: {choices: [prime, deposit_taking, other], aliases: [運用側]}
      tokyo_side:
        type: flag
        called: a deal with a Tokyo side
        default: false
        description: At least one side is the Tokyo operation of an institution that has an offshore account in Japan.
  committed_quotes:
    optional: true
    columns:
      time: *time
      bank: *bank
      market: *market
      tenor: *tenor
      side: {choices: {bid: [ビッド], offer: [オファー, ask]}, aliases: [売買]}
      rate: *rate
      amount: *amount
      confirmed: {type: flag, description: The broker confirmed on the record that the quote is committed.}
      registered: &registered {type: flag, description: The bank has registered the source with the administrator.}
  indicative_quotes:
    optional: true
    columns:
      time: *time
      bank: *bank
      market: *market
      screen: {type: text, aliases: [画面]}
      tenor: *tenor
      bid: {type: optional percent, aliases: [ビッド]}
      offer: {type: optional percent, aliases: [オファー, ask]}
      registered: *registered
  events:
    optional: true
    description: What makes earlier transactions stale. A change of the Lombard rate alone is no event.
    cite: ch. 3 [1-1] ④
    columns:
      time: *time
      bank: {blank: every, aliases: [銀行, 銀行名]}
      kind: {choices: [policy_rate_change, turmoil], aliases: [種別]}
    require:
      names_whom_it_binds:
        test: if kind = "turmoil" then present(bank) else not present(bank)
        description: A policy change binds every bank and names none. Turmoil is one bank's finding and names it.
  judgments:
    optional: true
    unique: [date, bank, tenor]
    columns:
      date: {type: date, aliases: [日付, 年月日]}
      bank: *bank
      tenor: *tenor
      rate: *rate
      basis: {type: verbatim, aliases: [根拠], description: The recorded reason for the rate.}

sets:
  past_events:
    from: events
    steps:
      - window: {on: time, until: today at reference_time}
  recent_transactions:
    description: The transactions of the last business day's 24 hours, whoever the counterparties.
    from: transactions
    steps:
      - window: {on: time, after: business_day(-1) at reference_time, until: today at reference_time}
        cite: ch. 3 [1-1] ①
      - eligible:
          on_a_business_day: {test: is_business_day(date_of(time)), cite: 'ch. 3 [1-1] ①'}
          large_enough: {test: amount >= min_transaction_amount, cite: 'ch. 3 [1-1] ③'}
          since_the_last_event: {test: not present(last_event) or time > last_event, cite: 'ch. 3 [1-1] ④'}
          tokyo_on_one_side: {test: market != "offshore" or tokyo_side, cite: 'ch. 3 Supplementary note'}
  prime_transactions:
    description: Those that pass for transactions between prime banks.
    from: recent_transactions
    steps:
      - eligible: {use: counterparty_tests}
  committed_offers:
    from: committed_quotes
    steps:
      - window: {on: time, from: today at quote_window_start, until: today at reference_time}
        cite: ch. 3 [1-2] ①
      - eligible:
          an_offer: side = "offer"
          confirmed_by_the_broker: confirmed
          from_a_registered_broker: registered
          use: committed_amount_tests
        cite: ch. 3 [1-2]
  screens:
    description: Each screen as it stands at the reference time, if it shows both sides.
    from: indicative_quotes
    steps:
      - window: {on: time, from: today at quote_window_start, until: today at reference_time}
        cite: ch. 3 [1-3] ①
      - eligible:
          on_a_registered_screen: registered
      - latest: {per: [market, screen], by: time}
        assumption: >-
          All screens, those of OIS and of the third level too, must be registered and two-sided, and are compared as they
          stand at the window's end. The source asks this only of the first two levels' markets.
      - eligible:
          two_sided: {test: present(bid) and present(offer), cite: 'ch. 3 [1-3] ②'}
      - derive: {mid: (bid + offer) / 2}
  qualifying_screens:
    from: screens
    steps:
      - eligible:
          above_ois:
            test: mid > mean(mid of screens where market = "ois")
            cite: ch. 3 [1-3] ③
            assumption: Where no OIS screen has a mid for the tenor, no screen qualifies.
  screen_changes:
    from: qualifying_screens
    steps:
      - join: {set: 'qualifying_screens[date = business_day(-1)]', on: [market, screen], as: yesterday}
      - eligible:
          qualified_yesterday: {test: present(yesterday.mid), cite: 'ch. 3 [1-3] ④'}
      - derive: {change: mid - yesterday.mid}
  wholesale_transactions:
    description: The transactions that the third level reads.
    from: recent_transactions
    steps:
      - eligible: {use: wholesale_tests}

values:
  last_event:
    description: The bank's latest event, however old.
    value: max(time of past_events)
  previous_rate: {value: 'submission[date = business_day(-1)]', called: previous day's rate}
  shorter_level: {value: 'submission[tenor = previous(tenor)].level', called: shorter neighbour's level}
  longer_level: {value: 'submission[tenor = next(tenor)].level', called: longer neighbour's level}
  interpolation_weight:
    description: How far this tenor lies along the way from the shorter neighbour to the longer.
    value: (tenor.days - previous(tenor).days) / (next(tenor).days - previous(tenor).days)
  related_figure:
    called: related market's figure
    value: >-
      if related_market.traded
      then mean(rate of wholesale_transactions where market = related_market weighted by amount)
      else mean(mid of screens where market = related_market)
  related_change:
    called: related market's change
    value: related_figure - related_figure[date = business_day(-1)]
    assumption: Yesterday's figure is the one that yesterday itself would have worked out.

templates:
  sub_tiers:
    arguments: [tier, traded, quoted]
    body:
      - id: $tier-1
        title: Actual transactions
        cite: ch. 3 [$tier-1]
        value: mean(rate of prime_transactions where market in $traded weighted by amount)
      - id: $tier-2
        title: Committed quotes
        cite: ch. 3 [$tier-2]
        value: mean(rate of committed_offers where market in $quoted weighted by amount)
      - id: $tier-3
        title: Indicative quotes
        description: Yesterday's rate moves with the screens that qualify on both days.
        cite: ch. 3 [$tier-3]
        value: previous_rate + mean(change of screen_changes where market in $quoted)
      - use: interpolation
        with: {id: $tier-4(1), traded: $traded, neighbours: [$tier-1], shifted_by: $tier-1}
        cite: ch. 3 [$tier-4(1)]
      - id: $tier-4(2)
        title: A recent day's rate set by $tier-1
        description: The rate of the latest recent day that was set from transactions, unless an event has come since.
        cite: ch. 3 [$tier-4(2)]
        value: >-
          last(submission[date = day] of business_days(business_day(-look_back_days), business_day(-1))
          where (not present(last_event) or day > date_of(last_event)) and submission[date = day].level = "$tier-1")
      - use: interpolation
        with: {id: $tier-4(3), traded: $traded, neighbours: [$tier-1, $tier-4(2)], shifted_by: $tier-4(2)}
        cite: ch. 3 [$tier-4(3)]
  interpolation:
    arguments: [id, traded, neighbours, shifted_by]
    body:
      - id: $id
        title: Interpolation from tenors set by $neighbours
        description: >-
          A straight line between the neighbouring tenors. Below one week the line starts at today's unrounded overnight
          rate. Twelve months has no longer neighbour, and moves as six months did.
        assumption: Both neighbours must have been set from transactions, and are the tenors published on the day.
        values:
          shorter_rate: >-
            if tenor = "1W"
            then mean(rate of prime_transactions[tenor = "ON"] where market in $traded weighted by amount)
            else submission[tenor = previous(tenor)]
        thresholds:
          neighbours_traded: >-
            if tenor = "12M" then shorter_level = "$shifted_by"
            else longer_level in $neighbours and (tenor = "1W" or shorter_level in $neighbours)
        value: >-
          if tenor = "12M" then previous_rate + shorter_rate - previous_rate[tenor = "6M"]
          else shorter_rate + (submission[tenor = next(tenor)] - shorter_rate) * interpolation_weight

benchmarks:
  submission:
    title: The rate that a bank submits
    cite: ch. 3 Table 1
    by: [bank, tenor]
    levels:
      - use: sub_tiers
        with: {tier: 1, traded: first_level_markets, quoted: first_level_markets}
      - use: sub_tiers
        with: {tier: 2, traded: second_level_transaction_markets, quoted: second_level_quote_markets}
        description: The source treats the second level's markets as it does the first's, in the same six steps.
        assumption: Interpolation and look-back at the second level build on second-level rates only.
      - id: 3
        title: Related markets (NCDs, term deposits, government bills, GC repos, OIS)
        description: Yesterday's rate moves with the related markets.
        cite: ch. 3 3rd Level
        assumption: A market with no figure on one of the two days is left out, and the others share its weight.
        value: >-
          previous_rate
          + mean(related_change of each(related_market) where present(related_change) weighted by related_market_weight)
      - id: 4
        title: Expert judgment
        cite: ch. 3 4th Level
        values:
          recorded_basis: only(basis of judgments)
        value: only(rate of judgments)
    rounding:
      unit: percent
      places: submission_places
      mode: half_up
      cite: Operational Rules art. 4, notes
      assumption: The source gives only the increments. A rate goes to the nearest, and a half away from zero.
    publication:
      private: true
      description: A bank sends its rate to the administrator, which publishes it after any embargo.
      cite: Operational Rules art. 17; ch. 2(4)
      assumption: >-
        This record is the bank's own working, and is not revised. A revised rate, which articles 14(2) and 16(3) of the
        Operational Rules provide for, is a new submission to the administrator.

warnings:
  implausible_rate:
    operating: true
    when: submission < check_lowest_rate or submission > check_highest_rate
    message: A submission is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(submission - (submission[date = business_day(-1)] otherwise submission[date = business_day(-2)])) > check_largest_move
    message: A submission has moved far from the last one.
