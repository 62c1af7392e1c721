format: 1
id: torf
title: Tokyo Term Risk Free Rate (TORF)
source: QUICK Benchmarks, TORF Calculation Guidelines, revision of 13 October 2021
description: >-
  A term rate from the yen overnight index swaps that reporting brokers see in the 24 hours to 15:00. Trades come first,
  then the best quotes of each broker's order book, and last the previous day's rate. No judgment is used.
  The source provides for minimum notionals and counts and sets none, so they are all 0.
  Its Japanese name is 東京ターム物リスク・フリー・レート.
in_force:
  from: 2021-04-26
  cite: Supplementary Provisions 1; Supplementary Provisions 2
  assumption: The revision of 13 October 2021 is applied from the first day.
include: [../common/tokyo.yaml, ../common/torf-provisions.yaml]

dimensions:
  tenor: {values: [1M, 3M, 6M], cite: §2(1)}

parameters:
  reference_time: {value: 15:00:00, description: The end of the day's window., cite: §2(1)}
  publication_time: {value: 17:00, description: When the rates are published., cite: §2(1)}
  min_brokers:
    value: 2
    description: The fewest brokers that must report.
    cite: §2(1) Table 1
    assumption: A broker counts if it reported, with or without data. With too few, the previous day's rate applies.
  spot_days: {value: 2, called: spot lag, description: The business days from a trade to its start., cite: §4(1) A Table 2}
  day_basis: {value: 365, description: The days in a year of interest., cite: §4(1) A Table 2}
  clearing_houses:
    called: accepted clearing houses
    value: [JSCC, LCH]
    description: Where a swap must be cleared.
    cite: §1(2) H, §4(1) A Table 2
  book_reset_time: {value: 00:00, description: When every order is taken as cancelled., cite: §4(3) B note 7}
  trim_share: {value: 25%, description: The part of the notional that is removed at each end., cite: §6(1) B note 8}
  straddling_trade:
    called: rule for a straddling rate
    value: pro_rata
    choices: [pro_rata, keep_whole]
    description: What becomes of a rate that a cut passes through. It keeps the part inside the cuts, or all of itself.
    assumption: Where a cut of the trim passes through a rate, the part inside is kept. The source does not say.
  # The source provides for these thresholds and leaves them all unset (§8).
  level1_min_total_notional: {value: 0, description: Of the trades before the trim., cite: '§6(1) A Table 12, §8'}
  level3_min_notional: {value: 0, description: On each side of a pair., cite: '§5(2) C Table 9, §8'}
  level3a_min_pairs: {value: 0, description: Of all brokers together., cite: '§6(3) A Table 13, §8'}
  level3b_min_pairs: {value: 0, description: Of all brokers together., cite: '§6(3) B Table 14, §8'}
  level4_min_notional: {value: 0, description: On the side that states one., cite: '§5(2) D Table 10, §8'}
  level4_min_total_notional: {value: 0, description: Of the quotes that take part., cite: '§6(4) Table 15, §8'}
  level5a_min_pairs: {value: 0, description: Of all brokers together., cite: '§6(5) A, §8'}
  level5b_min_pairs: {value: 0, description: Of all brokers together., cite: '§6(5) B, §8'}
  revision_threshold:
    value: 2bp
    description: The least error that the administrator's revision policy takes up.
    cite: QUICK Benchmarks, monitoring results
  check_fewest_brokers:
    called: usual minimum number of brokers
    value: 2
    operating: true
    description: The fewest reports that pass without a second look.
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
  reports:
    description: The brokers that reported for a day, even with nothing to report. It filters no trade or order.
    contributor: broker
    columns:
      date: {type: date, aliases: [日付, 年月日]}
      broker: &broker {type: text, aliases: [ブローカー, 報告会社]}
  trades:
    optional: true
    cite: §1(2) C, §4(1) B Table 3
    contributor: broker
    columns:
      time: {type: timestamp, aliases: [日時, 約定日時]}
      broker: *broker
      tenor: &tenor {aliases: [期間, テナー]}
      rate: &rate {type: optional percent, aliases: [レート, 金利]}
      notional: &notional {type: optional number, scale: 1, aliases: [想定元本], description: In yen.}
      ccp: {type: optional text, called: clearing house, aliases: [清算機関]}
      start_date: {type: date, aliases: [スタート日, 開始日]}
      outright: {type: flag, aliases: [アウトライト], description: 'A single swap, not part of a package.'}
      day_count: {type: number, aliases: [日数計算]}
  orders:
    optional: true
    description: Order events. A change restates the whole order.
    cite: §1(2) D, §4(1) C Table 4
    contributor: broker
    columns:
      time: {type: timestamp, aliases: [日時, 注文日時]}
      broker: *broker
      order_id: {type: verbatim, aliases: [注文番号], description: It belongs to its broker and tenor.}
      action: {choices: {new: [新規], change: [変更], cancel: [取消]}, aliases: [区分]}
      tenor: *tenor
      side: {choices: {bid: [ビッド], offer: [オファー, ask]}, aliases: [売買]}
      rate: *rate
      notional: *notional
      status: {choices: [firm, refer], default: firm, aliases: [ステータス]}
      ccp: {type: optional list, called: list of clearing houses, aliases: [清算機関]}
      start_date: {type: optional date, aliases: [スタート日, 開始日]}
      outright: {type: optional flag, aliases: [アウトライト]}
      day_count: {type: optional number, aliases: [日数計算]}
    require:
      states_its_terms:
        test: action = "cancel" or (present(start_date) and present(outright) and present(day_count))
        description: Only a cancel may leave the start date, the outright flag or the day count blank.

templates:
  trade_date:
    body:
      - derive:
          trade_date: if time_of(time) <= reference_time then date_of(time) else business_day(1, date_of(time))
        cite: §4(2) note 4
        assumption: The source defines the trade date for trades. Its rule is applied to orders too.
  standard_swap:
    body:
      on_a_business_day: is_business_day(date_of(time))
      an_outright: outright
      on_the_day_basis: day_count = day_basis
      spot_start: start_date = business_day(spot_days, trade_date)
      has_a_rate: present(rate)

sets:
  executions:
    description: The trades that meet the requirements.
    from: trades
    steps:
      - window: {on: time, after: business_day(-1) at reference_time, until: today at reference_time}
        cite: §4(2) Table 5
      - use: trade_date
      - eligible:
          use: standard_swap
          centrally_cleared: ccp in clearing_houses
          has_a_notional: notional > 0
        cite: §4(1) A Table 2, §4(2) Table 5
  best_quotes:
    description: Each change of a broker's best bid and offer, with the record before it.
    from: orders
    steps:
      - window: {on: time, from: business_day(-1) at book_reset_time, until: today at reference_time}
        description: The book is rebuilt from the last reset before the window.
      - use: trade_date
      - replay:
          per: [broker]
          time: time
          order: order_id
          is_bid: side = "bid"
          price: rate
          size: if notional > 0 then notional else missing
          resets: book_reset_time
          enters:
            not_cancelled: action != "cancel"
            firm: status = "firm"
            use: standard_swap
            may_be_cleared: not present(ccp) or overlaps(ccp, clearing_houses)
        cite: §4(1) A Table 2, §4(3) A Table 6, §4(3) C Table 8
        assumption: A side's notional is the sum of those above zero that its best orders state, and null if none does.
      - window: {on: time, after: business_day(-1) at reference_time, until: today at reference_time, carry: [broker]}
        cite: §4(3) B Table 7
      - eligible:
          not_crossed: not present(bid) or not present(offer) or bid <= offer
        cite: §4(3) C Table 8
      - derive:
          level3_candidate:
            called: a level 3 candidate
            value: present(bid_size) and present(offer_size) and least(bid_size, offer_size) >= level3_min_notional
            cite: §5(2) C Table 9
      - preceding: {per: [broker], as: before}
        assumption: >-
          A record is compared with the one before it once crossed quotes are dropped. The window's first record is
          compared with an empty one.
      - derive:
          new_rate:
            called: a change of rate
            value: differs(bid, before.bid) or differs(offer, before.offer)
          new_notional:
            called: a change of notional
            value: differs(bid_size, before.bid_size) or differs(offer_size, before.offer_size)
          level3_pair:
            called: a level 3 pair
            value: level3_candidate and (new_rate or not before.level3_candidate)
            cite: §5(2) C Table 9
          level4_bid:
            called: a level 4 bid
            value: >-
              present(bid_size) and bid_size >= level4_min_notional and not present(offer_size)
              and (differs(bid, before.bid) or new_notional)
            cite: §5(2) D Table 10
          level4_offer:
            called: a level 4 offer
            value: >-
              present(offer_size) and offer_size >= level4_min_notional and not present(bid_size)
              and (differs(offer, before.offer) or new_notional)
            cite: §5(2) D Table 10
          level5_pair:
            called: a level 5 pair
            value: present(bid) and present(offer) and (new_rate or level3_pair or level4_bid or level4_offer)
            cite: §5(2) E Table 11
            assumption: A pair that levels 3 and 4 pass down counts once, even if it is a level 5 pair in its own right.
          mid: (bid + offer) / 2
          spread: offer - bid
  middle_executions:
    description: The trades pooled by rate, without the notional at each end.
    from: executions
    steps:
      - group: {per: [rate], volume: {value: sum(notional), called: pooled notional}}
      - trim:
          by: rate
          weight: volume
          lowest: trim_share * sum(volume)
          highest: trim_share * sum(volume)
          straddling: straddling_trade
        cite: §6(1) B
  level4_quotes:
    from: best_quotes
    steps:
      - eligible:
          a_level4_quote: level4_bid or level4_offer
          broker_has_both_sides: any(level4_bid per broker) and any(level4_offer per broker)
        cite: §5(2) D

values:
  brokers: {value: count_distinct(broker of reports), called: number of reporting brokers}

benchmarks:
  torf:
    title: TORF
    cite: §5(1)
    by: [tenor]
    levels:
      - id: 1
        title: Executed trades
        cite: §6(1) A, §6(1) B
        thresholds:
          enough_brokers: brokers >= min_brokers
          enough_notional: sum(notional of executions) >= level1_min_total_notional
        value: mean(rate of middle_executions weighted by volume)
      - id: 2
        title: Order pairs on a central limit order book
        cite: §6(2)
        adopted: false
      - id: 3A
        title: Pairs with notionals, bid equal to offer
        cite: §6(3) A
        thresholds:
          enough_brokers: brokers >= min_brokers
          enough_pairs: count(best_quotes where level3_pair and spread = 0) >= level3a_min_pairs
        value: mean(mid of best_quotes where level3_pair and spread = 0)
      - id: 3B
        title: Pairs with notionals, bid below offer
        cite: §6(3) B
        thresholds:
          enough_brokers: brokers >= min_brokers
          enough_pairs: count(best_quotes where level3_pair and spread > 0) >= level3b_min_pairs
        value: mean(mid of best_quotes where level3_pair and spread > 0 weighted by 1 / spread)
      - id: 4
        title: Single quotes with notionals
        cite: §6(4)
        thresholds:
          enough_brokers: brokers >= min_brokers
          enough_notional: sum(bid_size otherwise offer_size of level4_quotes) >= level4_min_total_notional
        value: (mean(bid of level4_quotes where level4_bid) + mean(offer of level4_quotes where level4_offer)) / 2
      - id: 5A
        title: Any pairs, bid equal to offer
        cite: §6(5) A
        thresholds:
          enough_brokers: brokers >= min_brokers
          enough_pairs: count(best_quotes where level5_pair and spread = 0) >= level5a_min_pairs
        value: mean(mid of best_quotes where level5_pair and spread = 0)
      - id: 5B
        title: Any pairs, bid below offer
        cite: §6(5) B
        thresholds:
          enough_brokers: brokers >= min_brokers
          enough_pairs: count(best_quotes where level5_pair and spread > 0) >= level5b_min_pairs
        value: mean(mid of best_quotes where level5_pair and spread > 0 weighted by 1 / spread)
      - id: previous
        title: The previous day's rate
        cite: §7
        value: torf[date = business_day(-1)]
    rounding:
      unit: percent
      places: 5
      mode: half_up
      cite: §2(1)
      assumption: A negative half rounds away from zero.
    publication:
      cite: §2(1) Table 1
      at: today at publication_time
      timing: around
      grace: check_grace
      corrections:
        material: revision_threshold
        cite: QUICK Benchmarks, monitoring results
        assumption: The administrator has a revision policy whose deadline we lack, so a published rate stands.

warnings:
  absent_brokers:
    operating: true
    when: brokers < check_fewest_brokers
    message: Brokers have not reported.
  implausible_rate:
    operating: true
    when: torf < check_lowest_rate or torf > check_highest_rate
    message: A fixing is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(torf - (torf[date = business_day(-1)] otherwise torf[date = business_day(-2)])) > check_largest_move
    message: A fixing has moved far from the last one.
