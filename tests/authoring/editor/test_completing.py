import pytest

from rulesdsl.authoring.editor.completing import complete
from rulesdsl.functions.registry import REDUCERS
from rulesdsl.syntax.steps_schema import STEPS
from tests.authoring.editor.desk import EXAMPLES, MAIN, PART

DRIFT = "mean(change of paired where place > 1)"
RANK = "- rank: {by: change, as: place}"


def offered(desk, name, old, new):
    return {offer.label for offer in complete(*desk.type(name, old, new))[1]}


@pytest.mark.parametrize(
    ("old", "new", "wanted", "unwanted"),
    [
        ('side = "buy"', "am‸", {"amount", "min_amount", "上限", "abs", "yearly", *REDUCERS}, {"cost", "candidate"}),
        (DRIFT, "mean(‸ of paired)", {"change", "old.cost", "place"}, {"candidate"}),
        (DRIFT, "mean(‸ of trades)", {"rate"}, {"cost"}),
        (DRIFT, "mean(ch‸", {"change", "paired"}, set()),
        (DRIFT, "if abs(sum(cost of large where ‸", {"cost", "side"}, {"change"}),
        (DRIFT, "1 + ‸ * * 2", {"average", "fixing"}, {"amount", "large"}),
        (DRIFT, "previous(‸, fixing)", {"average"}, {"amount"}),
        ("/ sum(amount of large)", "/ sum(amount of large\n      where ‸", {"cost"}, {"change"}),
        ("value: candidate", "value: ‸", {"candidate"}, {"x"}),
        ("x * 365 / days", "x * 365 / d‸", {"x", "days"}, {"candidate"}),
        ("+ $spread", "+ $spread + ‸", {"margin"}, {"amount"}),
        (RANK, "- rank: {by: ch‸", {"change"}, set()),
        (RANK, "- solve: {for: y, from: 0, to: 1, places: 2, such_that: 'cost = ‸", {"y", "change"}, set()),
        (RANK, "- following: {as: after, derive: {gap: ‸}}", {"after.cost"}, set()),
        (RANK, "- repeat: {max_rounds: 3, update: {part: cost / 2, cost: ‸}}", {"part"}, set()),
        (RANK, "- ‸", {*STEPS, "use", "cite"}, {"amount"}),
        ("title: Trades", "ti‸", {"title", "adopted"}, {"id", "value"}),
        ("- id: $id", "- id: $id\n        ‸", {"thresholds"}, {"value"}),
        ("calendar: tokyo", "calendar: ‸\ncalendars: {mine: london}", {"mine", "new-york"}, {"abs"}),
        ("half_up", "‸", {"half_even"}, set()),
    ],
)
def test_what_fits_is_offered(desk, old, new, wanted, unwanted):
    labels = offered(desk, MAIN, old, new)
    assert wanted <= labels
    assert not unwanted & labels


@pytest.mark.parametrize(
    ("name", "old", "new", "labels"),
    [
        (MAIN, "tenor.days)", "tenor.‸", "days"),
        (MAIN, "old.cost", "old.c‸", "date tenor side rate amount cost"),
        (MAIN, DRIFT, "fixing[date = today].‸", "level"),
        (MAIN, DRIFT, "fixing[‸", "date tenor"),
        (MAIN, DRIFT, 'fixing[tenor = "‸', "1W 1M"),
        (MAIN, DRIFT, "count(each(‸", "tenor"),
        (MAIN, DRIFT, "mean(cost of ‸", "trades large paired each business_days calendar_days moments"),
        (MAIN, 'side = "buy"', 'side in ["buy", "‸', "buy sell"),
        (MAIN, "on: [side]", "on: [‸]", "date tenor side rate amount cost"),
        (MAIN, RANK, "- join: {set: trades, as: t, as_of: {moment: 1, since: ‸}}", "date tenor side rate amount"),
        (MAIN, RANK, "- join: {set: trades, as: t, as_of: {‸", "moment since before per max_age"),
        (MAIN, "as: place}", "as: place, ties: ‸}", "in_order shared dense"),
        (MAIN, "by: [tenor]", "by:\n      - ‸", "tenor"),
        (MAIN, "use: fallback", "use: ‸", "fallback"),
        (MAIN, "spread: margin", "‸", "id spread"),
        (MAIN, "+ $spread", "+ $‸", "id spread"),
        (MAIN, "The *plain* mean.", "The m‸", ""),
        (MAIN, "  drift:", "  dr‸:", ""),
        (MAIN, "  drift:", "  # dr‸\n  drift:", ""),
        (PART, "  tenor:\n", "  slot:\n    schedule:\n      ‸\n  tenor:\n", "from until every"),
        (EXAMPLES, "{min_amount: 5}", "{‸", "min_amount margin 上限"),
    ],
)
def test_nothing_else_is_offered(desk, name, old, new, labels):
    assert offered(desk, name, old, new) == set(labels.split())


def test_faults_elsewhere_do_not_stop_it(desk):
    desk.type(MAIN, "in_force: {from: 2024-01-01}", "in_force: {from: 2024-01-01")
    desk.type(PART, "margin: 5bp", "margin: '5bp")
    assert {"cost", "min_amount"} <= offered(desk, MAIN, DRIFT, "sum(‸ of large)")


def test_it_replaces_the_part_of_the_word_that_is_typed(desk):
    spot, _ = complete(*desk.type(MAIN, "< 上限", "< 上‸"))
    assert desk.show(spot) == (MAIN, "steady: abs(drift) < «上»")
