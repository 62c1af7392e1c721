format: 1
id: tokyo-swap-rate
title: Tokyo Swap Rate
source: >-
  Refinitiv Benchmark Services, Tokyo Swap Rate (for Swaps Referencing TONA) Benchmark and Tokyo Swap Rate Fallback
  Benchmark Methodology, effective 28 April 2022
description: >-
  The fixed rate of yen overnight index swaps, set twice a day as the median of quotes captured over twenty minutes. The
  Fallback converts it for contracts that were written on six-month yen LIBOR. Its Japanese name is 東京スワップレート.
in_force: {from: 2022-04-28, cite: Title page}
include: [../common/tokyo.yaml, ../common/tokyo-swap-rate-provisions.yaml]

dimensions:
  setting:
    description: The morning and the afternoon setting. The letter is the one in the setting's RIC.
    cite: §1.3
    values:
      AM: {letter: A}
      PM: {letter: P}
  tenor:
    cite: §1.3
    values: [1Y, 18M, 2Y, 3Y, 4Y, 5Y, 6Y, 7Y, 8Y, 9Y, 10Y, 12Y, 15Y, 20Y, 25Y, 30Y, 40Y]

parameters:
  window_start: {by: setting, value: {AM: 09:50, PM: 14:40}, cite: §2.1}
  window_end: {by: setting, value: {AM: 10:10, PM: 15:00}, cite: §2.1}
  capture_period: {value: 30s, description: Each source is captured once in each period of this length., cite: §2.1}
  clearing_house: {value: JSCC, called: required clearing house, cite: §2.1}
  indicative_providers: {value: [TRADITION, TP-ICAP, TRADEWEB], cite: §2.1}
  max_dealer_spread:
    description: The widest valid dealer quote.
    cite: §3.1.2
    placeholder: true
    by: tenor
    value: {1Y..10Y: 2bp, 12Y..40Y: 4bp}
  min_notional:
    description: The smallest valid size on each side of a dealer quote, in yen.
    cite: §3.1.2
    placeholder: true
    value: 1_000_000_000
  level1_min_quotes: {value: 160, cite: §3.1.2}
  level1_min_dealers: {value: 3, placeholder: true, cite: §3.1.2}
  level1_min_quotes_per_dealer: {value: 20, placeholder: true, cite: §3.1.2}
  max_indicative_spread:
    description: The widest valid indicative quote.
    cite: §3.1.3
    placeholder: true
    by: tenor
    value: {1Y..10Y: 4bp, 12Y..40Y: 8bp}
  level2_min_indicative_quotes: {value: 60, description: The indicative quotes that suffice alone., cite: §3.1.3}
  level2_min_indicative_quotes_with_dealers: {value: 40, description: Those needed beside dealers'., cite: §3.1.3}
  level2_min_dealer_quotes: {value: 90, cite: §3.1.3}
  level2_min_dealers: {value: 3, placeholder: true, cite: §3.1.3}
  level2_min_quotes_per_dealer: {value: 20, placeholder: true, cite: §3.1.3}
  isda_spread:
    called: ISDA spread
    description: ISDA's fixed spread adjustment for six-month yen LIBOR.
    assumption: The source names the spread and does not print it. The figure is the one that ISDA fixed.
    cite: §2.2
    value: 0.05809%
  publication_time: {by: setting, value: {AM: 10:30, PM: 15:30}, cite: §4.1}
  refix_deadline: {by: setting, value: {AM: 11:30, PM: 16:30}, cite: §4.3}
  material_error: {value: 0.1bp, description: The least change of a published value that is refixed., cite: §4.3}
  check_lowest_rate:
    called: lowest plausible rate
    value: -1%
    operating: true
    description: The lowest rate that is plausible.
  check_highest_rate:
    called: highest plausible rate
    value: 8%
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
  quotes:
    description: Dealers' executable quotes, and the indicative quotes of brokers and composites, in any order.
    assumption: Every row is for spot start.
    contributor: source
    columns:
      time: {type: timestamp, aliases: [日時, 時刻]}
      source: {type: text, aliases: [提示元, ソース]}
      kind: {choices: [dealer, broker, composite], aliases: [種別]}
      tenor: {aliases: [期間, 年限, テナー]}
      bid: {type: optional percent, aliases: [ビッド]}
      offer: {type: optional percent, aliases: [オファー, ask]}
      bid_size: {type: optional number, scale: 1, aliases: [ビッド金額], description: In yen.}
      offer_size: {type: optional number, scale: 1, aliases: [オファー金額, ask_size], description: In yen.}
      ccp:
        type: text
        called: clearing house
        default: JSCC
        aliases: [清算機関]
        assumption: A quote that names no clearing house is for JSCC.

sets:
  captures:
    description: Each source's last quote in each period, if that one has both sides and is not crossed.
    from: quotes
    steps:
      - window: {on: time, from: today at window_start, before: today at window_end}
        cite: §2.1
        assumption: The window holds its start and not its end, which makes forty whole periods.
      - eligible:
          centrally_cleared: ccp = clearing_house
        cite: §2.1
      - latest: {per: [source, 'slot(time, today at window_start, capture_period)'], by: time}
        cite: §2.1
        assumption: The capture is the source's last quote in the period, even if that one is not valid.
      - derive:
          spread: offer - bid
          mid: (bid + offer) / 2
      - eligible:
          two_sided: present(bid) and present(offer)
          not_crossed:
            test: spread >= 0
            assumption: A quote whose bid is above its offer is not valid.
  dealer_quotes:
    description: The valid captures of dealers.
    from: captures
    steps:
      - eligible:
          from_a_dealer: kind = "dealer"
          tight_enough: spread <= max_dealer_spread
          large_enough: bid_size >= min_notional and offer_size >= min_notional
        cite: §3.1.2
  dealers:
    description: Each dealer, with its number of valid captures.
    from: dealer_quotes
    steps:
      - group: {per: [source], quote_count: {value: count(rows), called: number of valid captures}}
  indicative_quotes:
    description: The valid captures of brokers and composites.
    from: captures
    steps:
      - eligible:
          indicative: kind in ["broker", "composite"]
          from_a_provider: source in indicative_providers
          tight_enough:
            test: spread <= max_indicative_spread
            assumption: The source sets this limit for brokers. It is applied to composites too.
        cite: §3.1.3
  valid_quotes:
    from: [dealer_quotes, indicative_quotes]

benchmarks:
  tsr:
    title: Tokyo Swap Rate (for swaps referencing TONA)
    description: Each tenor of each setting goes through the waterfall on its own. No judgment is used.
    cite: §3.1.1, §3.1.4, §3.3
    by: [setting, tenor]
    levels:
      - id: 1
        title: Executable dealer quotes
        cite: §3.1.2
        thresholds:
          enough_quotes: count(dealer_quotes) >= level1_min_quotes
          enough_dealers: count(dealers where quote_count >= level1_min_quotes_per_dealer) >= level1_min_dealers
        value: median(mid of dealer_quotes)
      - id: 2
        title: Indicative and dealer quotes together
        cite: §3.1.3
        thresholds:
          enough_quotes: >-
            count(indicative_quotes) >= level2_min_indicative_quotes
            or (count(indicative_quotes) >= level2_min_indicative_quotes_with_dealers
                and count(dealer_quotes) >= level2_min_dealer_quotes
                and count(dealers where quote_count >= level2_min_quotes_per_dealer) >= level2_min_dealers)
        value: median(mid of valid_quotes)
    rounding: &rounding
      unit: percent
      places: 3
      mode: half_up
      cite: §4.1
      assumption: A half rounds up, and a negative half away from zero.
    publication:
      description: >-
        The administrator may delay a tenor whose data is in doubt. It then publishes the value or, if the doubt
        remains, No Fix.
      cite: §4.1, §4.2
      at: today at publication_time
      timing: around
      grace: check_grace
      corrections:
        description: An error that is not refixed goes into the quarterly error report.
        cite: §4.3
        before: today at refix_deadline
        threshold: material_error
      columns:
        code:
          value: concat("JPTSRTO", setting.letter, tenor, "=RFTB")
          description: The RIC.
          assumption: Where our copy of the source has a zero for the letter O, we take it for a scanning fault.
          cite: §4.4.1
  tsr-fallback:
    title: Tokyo Swap Rate Fallback
    by: [setting, tenor]
    levels:
      - id: formula
        title: Conversion of the Tokyo Swap Rate
        cite: §3.2
        assumption: The formula takes the published, rounded Tokyo Swap Rate.
        value: 2 * (sqrt(1 + tsr) - 1) + isda_spread * 365 / 360
    rounding: *rounding
    publication:
      cite: §4.1
      at: today at publication_time
      timing: around
      grace: check_grace
      corrections: {follows: tsr, before: today at refix_deadline, threshold: material_error, cite: §4.3}
      columns:
        code: {value: 'concat("JPTSRLF", setting.letter, tenor, "=RFTB")', description: The RIC., cite: §4.4.2}

warnings:
  implausible_rate:
    operating: true
    when: tsr < check_lowest_rate or tsr > check_highest_rate
    message: A fixing is outside the plausible range.
  large_move:
    operating: true
    when: >-
      abs(tsr - (tsr[date = business_day(-1)] otherwise tsr[date = business_day(-2)])) > check_largest_move
    message: A fixing has moved far from the last one.
