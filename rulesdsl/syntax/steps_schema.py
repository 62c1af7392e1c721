"""The JSON Schema of each step of a set."""

from rulesdsl.syntax.schema_parts import choice, keys, named, ref, text, texts

_PER = texts("Work apart on the rows that share these columns or formulas.")

# Each needs an entry in `compiler.pipelines.STEP_COMPILERS`.
STEPS = {
    "window": keys(
        "Keep the rows between two limits.",
        {
            "on": text("The column or formula to test."),
            "from": text("The lower limit, included."),
            "after": text("The lower limit, excluded."),
            "until": text("The upper limit, included."),
            "before": text("The upper limit, excluded."),
            "carry": texts("Keep too the last row before the window, for each value of these; [] for one in all."),
        },
        "on",
    ),
    "eligible": ref("tests", "Keep the rows that pass every test."),
    "derive": named("Add columns. Each may use those before it.", ref("value")),
    "latest": keys("Keep the last row.", {"per": _PER, "by": texts("The order; then the order of the rows.")}),
    "earliest": keys("Keep the first row.", {"per": _PER, "by": texts("The order; then the order of the rows.")}),
    "group": named("One row for each group, with these aggregates.", ref("value"))
    | {"properties": {"per": texts("The columns that make a group.")}},
    "join": keys(
        "Put the matching rows of another set beside each row.",
        {
            "set": text("The other set, which may be moved."),
            "on": texts("Columns that must be equal, besides the coordinates."),
            "as": text("The other set's columns become as.column."),
            "as_of": keys(
                "Only the rows that stand at a moment.",
                {
                    "moment": text("The moment, a formula of this set's row."),
                    "since": text("The other set's column from which its row stands."),
                    "before": text("Its column at which the row no longer stands. If left out, the next row ends it."),
                    "per": texts("Its columns that tell apart rows which do not replace each other."),
                    "max_age": text("The longest time from `since` to the moment."),
                },
                "moment",
                "since",
            ),
        },
        "set",
        "as",
    ),
    "preceding": keys(
        "Put the row before beside each row.",
        {
            "per": _PER,
            "by": texts("The order; then the order of the rows."),
            "as": text("Columns become as.column."),
            "derive": named("New columns, which may read their own values in the row before.", ref("value")),
        },
        "as",
    ),
    "following": keys(
        "Put the row after beside each row.",
        {
            "per": _PER,
            "by": texts("The order; then the order of the rows."),
            "as": text("Columns become as.column."),
            "derive": named("New columns, which may read their own values in the row after.", ref("value")),
        },
        "as",
    ),
    "rank": keys(
        "Number the rows from 1.",
        {
            "per": _PER,
            "by": texts("The order, lowest first."),
            "as": text("The new column."),
            "ties": choice("Equal rows get 1 2 3 4, 1 2 2 4, or 1 2 2 3.", "in_order", "shared", "dense"),
        },
        "by",
        "as",
    ),
    "repeat": keys(
        "Change or remove rows in rounds.",
        {
            "until": text("What ends the rounds. If left out, a round that changes nothing."),
            "max_rounds": text("More rounds than this are an error."),
            "update": named("Columns to replace in each round, and figures that the round works with.", ref("value")),
            "eligible": ref("tests", "What a row must then pass to stay."),
        },
        "max_rounds",
    ),
    "solve": keys(
        "Find the number at which two sides are equal.",
        {
            "for": text("The unknown, which becomes a column."),
            "such_that": text("The equation, with one `=`."),
            "from": text("The lowest that it can be."),
            "to": text("The highest that it can be."),
            "places": text("Its decimal places, as a plain number: 8 for six places of a percentage."),
            "per": _PER,
        },
        "for",
        "such_that",
        "from",
        "to",
        "places",
    ),
    "trim": keys(
        "Remove the lowest and highest rows.",
        {
            "by": text("What to sort by."),
            "lowest": text("How many rows, or how much weight, to remove from the bottom."),
            "highest": text("How many rows, or how much weight, to remove from the top."),
            "weight": text("The column that `lowest` and `highest` are amounts of."),
            "straddling": text("For a row that a cut passes through: pro_rata, keep_whole or drop_whole."),
            "per": _PER,
        },
        "by",
    ),
    "replay": keys(
        "Rebuild an order book from its events.",
        {
            "per": texts("The columns that tell one book from another."),
            "time": text("The timestamp column."),
            "order": text("The order's id. Each event first removes the order with its id."),
            "is_bid": text("True for a bid, false for an offer."),
            "price": text("The order's price. The highest bid and the lowest offer are best."),
            "size": text("The order's size."),
            "enters": ref("tests", "What an event must pass to put its order in the book."),
            "resets": text("The time of day at which the book is emptied."),
            "emit": choice("The best quote at each change, or every order with its life.", "best_quotes", "orders"),
        },
        "time",
        "order",
        "is_bid",
        "price",
    ),
}
