import re

import pytest

from rulesdsl.authoring.editor.renaming import CannotRename, rename
from tests.authoring.editor.desk import EXAMPLES, FILES, MAIN, PART, VARIANT


def renamed(desk, name, marked, new):
    """The texts of all the files afterwards."""
    texts = {file: desk.text(file) for file in FILES}
    for spot in reversed(rename(*desk.point(name, marked), new)):
        file = spot.path.relative_to(desk.folder).as_posix()
        texts[file] = texts[file][: spot.start] + new + texts[file][spot.end :]
    return texts


@pytest.mark.parametrize(
    ("name", "marked", "old"),
    [
        (PART, "min_‸amount", "min_amount"),
        (VARIANT, "min_‸amount", "min_amount"),
        (EXAMPLES, "min_‸amount", "min_amount"),
        (MAIN, "< ‸上限", "上限"),
        (MAIN, "m‸argin", "margin"),
        (MAIN, "from: l‸arge", "large"),
        (MAIN, "old.c‸ost", "cost"),
        (MAIN, "as: o‸ld", "old"),
        (MAIN, "where p‸lace", "place"),
        (MAIN, "value: c‸andidate", "candidate"),
        (MAIN, "y‸early(", "yearly"),
        (MAIN, "‸x * 365", "x"),
        (MAIN, "use: f‸allback", "fallback"),
        (MAIN, "$s‸pread", "spread"),
    ],
)
def test_a_name_with_one_meaning_changes_everywhere(desk, name, marked, old):
    expected = {file: re.sub(rf"\b{old}\b", "新しい名", text) for file, text in FILES.items()}
    assert renamed(desk, name, marked, "新しい名") == expected


def test_the_same_word_with_another_meaning_stays(desk):
    expected = FILES[MAIN].replace("[x, days], value: x * 365 / days", "[x, n], value: x * 365 / n")
    assert renamed(desk, MAIN, "/ d‸ays", "n") == FILES | {MAIN: expected}


def test_an_argument_that_hides_a_parameter_stays(desk):
    desk.type(MAIN, "[x, days], value: x *", "[margin, days], value: margin *")
    expected = desk.text(MAIN).replace("spread: margin", "spread: extra")
    assert renamed(desk, PART, "m‸argin", "extra")[MAIN] == expected


def test_a_column_changes_in_all_the_sets_that_are_put_end_to_end(desk):
    more = "  other: {from: trades, steps: [{derive: {cost: 1}}]}\n  both: {from: [large, other]}\n"
    apart = "  apart: {from: trades, steps: [{derive: {cost: 2}}]}\n"
    desk.type(MAIN, "  paired:\n    from: large", f"{more}{apart}  paired:\n    from: both")
    text = renamed(desk, MAIN, "{c‸ost: rate", "price")[MAIN]
    assert "{price: 1}" in text
    assert re.findall(r"cost.*", text) == ["cost: 2}}]}"]


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("from: t‸rades", "deals", "is an input"),
        ("sum(a‸mount", "size", "as a header"),
        ("f‸ixing[", "rate2", "is a benchmark"),
        ("by: [t‸enor", "term", "is a dimension"),
        ("a‸bs(", "size", "built-in"),
        ("ti‸me_zone", "zone", "no name here"),
        ("m‸argin", "two words", "cannot be a name"),
        ("m‸argin", "today", "cannot be a name"),
        ("m‸argin", "average", "already"),
        (">= m‸in_amount", "rate", "both a column and a declared name"),
        ("y‸early(", "abs", "also a built-in"),
    ],
)
def test_refusals(desk, marked, new, reason):
    with pytest.raises(CannotRename, match=reason):
        renamed(desk, MAIN, marked, new)


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        # The argument would capture the parameter, and every formula would still compile.
        (MAIN, "[x, days], value: x * 365", "[extra, days], value: margin + extra * 365", "more than that name"),
        # One text is both the name and a level's id, which is published.
        (MAIN, "- id: $id", "- id: $spread", "more than that name"),
        (MAIN, "templates:", "templates:\n  spare: {body: {wide: margin > 0}}", "meaning is not known"),
        (MAIN, "formulas:", "formulas:\n  spare: {arguments: [y], value: y + margin}", "meaning is not known"),
        (VARIANT, "id: variant", "id: variant\nvalues: {extra: margin}", "already"),
        (VARIANT, "id: variant", "id: variant\nvalues: {wide: margin +}", "no errors"),
        (EXAMPLES, "{min_amount: 5}", "{margin: 5", "cannot be read"),
    ],
)
def test_it_is_refused_where_it_is_not_sure(desk, name, old, new, reason):
    desk.save(name, FILES[name].replace(old, new))
    with pytest.raises(CannotRename, match=reason):
        renamed(desk, PART, "m‸argin", "extra")


def test_a_file_that_has_changed_on_the_disk_is_read_again(desk):
    cursor = desk.point(PART, "m‸argin")
    assert len(rename(*cursor, "extra")) == 2
    desk.save(VARIANT, FILES[VARIANT] + "  margin: 1bp\n")
    desk.save("variant/examples.yaml", "format: 1\nwaivers: [{rule: margin, slips: 1bp to 2bp, reason: None.}]\n")
    assert len(rename(*cursor, "extra")) == 4


def test_a_column_may_not_capture_a_name_in_an_example(desk):
    desk.type(EXAMPLES, "    expect:", "    values: [{sum(margin of large): 0}]\n    expect:")
    desk.type(PART, "amount: number", "amount: number, fee: number")
    with pytest.raises(CannotRename, match="the example at"):
        renamed(desk, PART, "m‸argin", "fee")


def test_a_bundled_file_is_never_changed(desk):
    desk.save("own/rulebook.yaml", "format: 1\nextends: usd-libor\nvalues: {twice: 2 * trim_count}\n")
    with pytest.raises(CannotRename, match="bundled"):
        rename(*desk.point("own/rulebook.yaml", "t‸rim_count"), "cut")


def test_a_variant_far_down_the_open_folder_is_found(desk):
    desk.save("a/b/c/far.yaml", "format: 1\nextends: ../../../rate/rulebook.yaml\n")
    desk.workspace.folders = [desk.folder]
    with pytest.raises(CannotRename, match="out of the rulebook's reach"):
        renamed(desk, PART, "m‸argin", "extra")


def test_the_formulas_of_examples_change_if_the_name_has_one_meaning(desk):
    desk.type(EXAMPLES, "    expect:", "    values: [{sum(cost of large): 0, days: 1}]\n    expect:")
    assert "sum(cost of big): 0" in renamed(desk, MAIN, "from: l‸arge", "big")[EXAMPLES]
    desk.type(MAIN, "  paired:\n", "  apart: {from: trades, steps: [{derive: {cost: 2}}]}\n  paired:\n")
    with pytest.raises(CannotRename, match=r"examples\.yaml:6"):
        renamed(desk, MAIN, "sum(c‸ost", "price")


@pytest.mark.parametrize("label", ["&margin ", "&m  ", "&spread_margin "])
def test_a_text_that_has_a_label_is_renamed_and_the_label_is_not(desk, label):
    desk.type(MAIN, "spread: margin", f"spread: {label}margin")
    assert renamed(desk, PART, "m‸argin", "extra")[MAIN] == FILES[MAIN].replace("d: margin", f"d: {label}extra")


def test_a_variant_that_is_written_on_one_line_is_found(desk):
    variant = '{"format": 1, "id": "variant", "extends": "../rate/rulebook.yaml", "parameters": {"margin": "1bp"}}'
    desk.save(VARIANT, variant)
    assert renamed(desk, PART, "m‸argin", "extra")[VARIANT] == variant.replace("margin", "extra")


def test_two_arguments_of_an_unused_template_do_not_become_one(desk):
    desk.type(MAIN, "templates:", "templates:\n  spare: {arguments: [low, high], body: {wide: $low < $high}}")
    with pytest.raises(CannotRename, match="has an argument `high` already"):
        renamed(desk, MAIN, "$l‸ow", "high")
