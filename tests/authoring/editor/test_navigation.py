import pytest

from rulesdsl.authoring.editor.colouring import colours
from rulesdsl.authoring.editor.completing import complete
from rulesdsl.authoring.editor.findings import findings_in
from rulesdsl.authoring.editor.hovering import hover
from rulesdsl.authoring.editor.navigation import definitions, references
from rulesdsl.authoring.editor.outline import outline
from tests.authoring.editor.desk import EXAMPLES, FILES, MAIN, PART, VARIANT


def said(workspace, path, offset):
    found = hover(workspace.readable(workspace.home_of(path)), path, offset)
    return found[1] if found else ""


@pytest.mark.parametrize(
    ("marked", "name", "declaration"),
    [
        (">= min_‸amount", PART, "«min_amount»: {"),
        ("sum(‸amount", PART, "«amount»: number"),
        ("sum(‸cost", MAIN, "{«cost»: rate"),
        ("old.c‸ost", MAIN, "{«cost»: rate"),
        ("o‸ld.cost", MAIN, "as: «old»"),
        ("where place‸", MAIN, "as: «place»"),
        ("'la‸rge[", MAIN, "«large»:"),
        ("tenor.d‸ays", PART, "1W: {«days»"),
        ("/ d‸ays", MAIN, "[x, «days»]"),
        ("y‸early(", MAIN, "«yearly»:"),
        ("value: c‸andidate", MAIN, "«candidate»: yearly"),
        ("f‸ixing[", MAIN, "«fixing»:"),
        ("by: [t‸enor]", PART, "«tenor»:"),
        ("use: f‸allback", MAIN, "«fallback»:"),
        ("$s‸pread", MAIN, "[id, «spread»]"),
        ("spread: m‸argin", PART, "«margin»: 5bp"),
        ("common/p‸art", PART, "«»format"),
    ],
)
def test_definition(desk, marked, name, declaration):
    file, line = desk.show(definitions(*desk.point(MAIN, marked))[0])
    assert file == name
    assert declaration in line


def test_references_reach_examples_and_variants(desk):
    mentions = references(*desk.point(PART, "min_‸amount"))
    assert list(dict.fromkeys(desk.show(each.spot) for each in mentions)) == [
        (PART, "«min_amount»: {value: 1_000, cite: §1}"),
        (EXAMPLES, "set: {«min_amount»: 5}"),
        (MAIN, "big: {description: 𠮷田の取引, test: amount >= «min_amount», cite: §2}"),
        (VARIANT, "«min_amount»: 500"),
    ]


@pytest.mark.parametrize(
    ("marked", "phrases"),
    [
        ("(a‸verage,", ["`average`: a number", "by date and tenor", "divided by", "The *plain* mean.", "Cites §3"]),
        (">= m‸in_amount", ["parameter `min_amount`: a number", "1000", "Cites §1"]),
        ("b‸ig:", ["a condition", "`amount` is at least the `min_amount` (1000)", "𠮷田の取引", "Cites §2"]),
        ("r‸ate * amount", ["column `rate`: a number in percent"]),
        ("of p‸aired", ["set `paired`", "old.cost"]),
        ("a‸bs(", ["abs(x)", "Here it is a number"]),
        ("y‸early(", ["formula `yearly(x, days)`"]),
        ("th‸resholds", ["What must hold for the level to apply."]),
    ],
)
def test_hover(desk, marked, phrases):
    text = said(*desk.point(MAIN, marked))
    assert [phrase for phrase in phrases if phrase not in text] == [], text


def test_a_formula_with_an_error_is_not_put_in_english(desk):
    desk.type(MAIN, "sum(cost of large)", "sum(cost of")
    assert said(*desk.point(MAIN, "(a‸verage,")) == "`average`\n\nThe *plain* mean.\n\nCites §3"


def test_a_line_that_yaml_cannot_read_leaves_the_rest(desk):
    desk.type(MAIN, "as: place}", "as: 'pla")
    assert "Cites §3" in said(*desk.point(MAIN, "(a‸verage,"))
    headings = outline(desk.folder / MAIN, desk.text(MAIN))
    assert [each.name for each in headings] == ["sets", "formulas", "values", "templates", "benchmarks"]
    assert [step.name for step in headings[0].inner[1].inner] == ["join", "derive"]
    levels = headings[-1].inner[0].inner
    assert [(level.name, level.detail) for level in levels] == [("1", "Trades"), ("fallback", "")]


def test_formulas_are_coloured_and_prose_is_not(desk):
    workspace, path, _ = desk.type(MAIN, "amount >= min_amount", "not amount > 2bp * abs(min_amount")
    shown = [(desk.show(spot)[1], sort) for spot, sort in colours(workspace.readable(path), path)]
    words = [(line.partition("«")[2].partition("»")[0], sort) for line, sort in shown if line.startswith("big:")]
    assert [word for word, _ in words] == ["not", "amount", ">", "2bp", "*", "abs", "(", "min_amount"]
    assert [sort for _, sort in words[::3]] == ["keyword", "number", "operator"]
    assert ("sum(«cost» of large)", "property") in shown
    assert ("sum(cost of «large»)", "type") in shown


def test_a_file_that_stops_anywhere_still_answers(desk):
    text, path = FILES[MAIN], desk.folder / MAIN
    for end in range(0, len(text), 61):
        desk.workspace.put(path, text[:end])
        assert findings_in(desk.workspace)
        assert complete(desk.workspace, path, end)[0].end == end
        assert all(heading.whole.end <= end for heading in outline(path, text[:end]))
        said(desk.workspace, path, end // 2)
