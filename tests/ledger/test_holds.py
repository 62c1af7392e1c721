"""Nothing slips past a delay, a withdrawal or an embargo."""

from tests.books import HEADER, book, refusal, table
from tests.ledger.pairs import DAY, LONG, RULES, SHORT, act, codes, day, told

LONDON = HEADER.replace("UTC", "Europe/London")
ON_DATA = RULES.replace("    levels:", "    when: count(quotes) > 0\n    levels:")


def test_a_delay_covers_a_fixing_that_its_rows_make_due(ledger):
    flat = "  flat: {by: [tenor], levels: [{id: 1, value: 1%}], rounding: {unit: percent, places: 0, mode: up}}"
    rules = ON_DATA + flat
    ledger.delay(**act(rules), key=SHORT, now="11:00")
    published = ledger.publish(**day("1.00", "2.00", rules), now="11:30")
    assert told(published) == [("3M", "published", "2.00"), ("3M", "published", "1")]
    released = ledger.release(**day("1.10", "2.00", rules), reason="Checked", now="11:40")
    assert told(released) == [("1M", "published", "1.10"), ("1M", "published", "1")]


def test_a_release_tells_of_what_is_not_due_and_stays_delayed(ledger):
    ledger.delay(**act(ON_DATA), now="11:00")
    released = ledger.release(**day("1.00", "", ON_DATA), reason="Checked", now="11:40")
    assert (told(released), codes(released)) == ([("1M", "published", "1.00")], ["not-due"])
    renamed = act(ON_DATA.replace("fix", "rate_of_the_day"))
    assert told(ledger.release(**renamed, no_fix=True, now="11:50")) == [("3M", "declared no fix", "None")]


def test_a_delay_ends_without_a_no_fix_where_none_was_due(ledger):
    reader = """  sum:
    levels: [{id: 1, value: 'fix[tenor = "1M"] + (fix[tenor = "3M"] otherwise 1%)'}]
    rounding: {unit: percent, places: 2, mode: up}
"""
    rules = ON_DATA + reader
    ledger.delay(**act(rules), now="11:00")
    release = day("1.00", "", rules) | {"reason": "Checked"}
    assert told(ledger.release(**release, now="12:10")) == [("1M", "published", "1.00")]
    ended = ledger.release(**release, accept="not-due", strict=True, now="12:20")
    assert told(ended) == [("published", "2.00"), ("3M", "not due", "None")]
    assert [str(entry.fixing.value) for entry in ledger.export(date=DAY, with_delayed=True)] == ["1.00", "2.00"]
    assert [entry.status for entry in ledger.values(as_of=f"{DAY}T12:15")] == ["fixed", "delayed", "delayed"]
    assert ledger.verify().faults == ()


def test_a_delay_of_a_day_with_no_rows_ends_and_bars_no_later_publication(ledger):
    ledger.delay(**act(ON_DATA), now="11:00")
    ended = ledger.release(**day("", "", ON_DATA), reason="No market", accept="not-due", now="12:10")
    assert told(ended) == [("1M", "not due", "None"), ("3M", "not due", "None")]
    assert (ledger.values(), ledger.verify().faults) == ((), ())
    assert told(ledger.publish(**day("1.00", "", ON_DATA), now="12:20")) == [("1M", "published", "1.00")]


def test_a_delay_passes_over_what_no_data_could_make_due(ledger):
    rules = ON_DATA.replace("> 0", '> 0 and tenor = "3M" and day_of(today) = 1')
    assert told(ledger.delay(**act(rules), now="11:00")) == [("3M", "delayed", "None")]


def test_a_correction_that_comes_to_read_a_delayed_fixing_is_warned_of(ledger):
    ledger.delay(**act(), key=SHORT, now="11:00")
    ledger.publish(**day("1.00", "2.00"), now="11:30")
    without_its_quote = day("1.00") | {"reason": "Not a quote", "now": "12:10"}
    assert refusal(ledger.correct, **without_its_quote, strict=True).code == "delayed"
    assert told(ledger.correct(**without_its_quote)) == [("3M", "corrected", "1.50")]


def test_taking_a_fixing_away_warns_of_the_days_others_that_read_it(ledger):
    ledger.publish(**day("1.00"), now="11:00")
    assert codes(ledger.withdraw(**act(), key=SHORT, now="11:10")) == ["relied-on"]
    assert codes(ledger.delay(**act(), key=SHORT, now="11:20")) == ["relied-on"]
    assert codes(ledger.release(**act(), no_fix=True, now="11:30")) == ["relied-on"]
    assert codes(ledger.withdraw(**act(), key=LONG, now="11:40")) == []


def test_fixings_that_are_withdrawn_together_leave_no_reader(ledger):
    ledger.publish(**day("1.00"), now="11:00")
    assert codes(ledger.withdraw(**act(), now="11:10")) == []


def test_a_withdrawn_correction_is_no_revision_of_what_follows(ledger):
    ledger.publish(**day("1.00"), now="11:00")
    ledger.correct(**day("1.10"), reason="Mistyped", now="11:10")
    ledger.withdraw(**act(), now="11:20")
    ledger.delay(**act(), now="11:30")
    assert [entry.revision for entry in ledger.release(**act(), no_fix=True, now="11:40").entries] == [0, 0]


def test_an_embargo_that_ends_after_the_clocks_change(ledger):
    rulebook = book(RULES.replace("today at 12:00", "business_day(7) at 12:00"), LONDON)
    for date, ends in (("2024-03-28", "2024-04-04"), ("2024-10-24", "2024-10-31")):
        quotes = table("date,tenor,rate", [(date, "1M", "1.00")])
        ledger.publish(rulebook, {"quotes": quotes}, date=date, now="11:00")
        before, after = f"{ends}T11:59", f"{ends}T12:01"
        assert [len(ledger.export(date=date, now=now)) for now in (before, after)] == [0, 2]
        assert [len(ledger.export(date=date, since=since)) for since in (before, after)] == [2, 0]


def test_a_deadline_in_the_hour_that_the_clocks_repeat(ledger):
    rules = RULES.replace("today at 12:00", "today at 01:00").replace("within: 1h", "before: today at 01:45")

    def quoting(rate):
        quotes = table("date,tenor,rate", [("2024-10-27", "1M", rate)])
        return {"rulebook": book(rules, LONDON), "data": {"quotes": quotes}, "date": "2024-10-27", "key": SHORT}

    ledger.publish(**quoting("1.00"), now="00:30")
    # The deadline is 00:45 in UTC. Half an hour later the clocks show 01:15, for the second time.
    late = ledger.correct(**quoting("1.10"), reason="Mistyped", now="2024-10-27T01:15Z")
    assert told(late) == [("1M", "stands", "1.10")]


def test_a_withdrawal_passes_over_a_closed_day(cli, path):
    words = "withdraw", "jpy-tibor", "--ledger", path, "--reason", "Routine", "--skip-closed", "--date"
    assert cli(*words, "2024-04-06") == (0, "", "")
    assert "not-published" in cli(*words, DAY)[2]
