import pytest

import rulesdsl
from rulesdsl.authoring.editor.findings import findings_in
from rulesdsl.authoring.editor.positions import lines_of
from tests.authoring.editor.desk import EXAMPLES, FILES, MAIN, PART


def found(desk):
    return [(each.problem.code, *desk.show(each.spot)) for each in findings_in(desk.workspace)]


def test_a_sound_rulebook_has_none_in_whichever_file_is_open(desk):
    for name in reversed(FILES):
        desk.point(name, "‸format: 1")
        assert found(desk) == []


def test_an_unsaved_change_in_a_part_shows_in_the_closed_file_that_includes_it(desk):
    desk.type(PART, "margin: 5bp", "margins: 5bp")
    assert found(desk) == [("unknown-name", MAIN, "with: {id: 2, spread: «margin»}")]
    desk.workspace.close(desk.folder / PART)
    assert found(desk) == []


def test_they_are_those_of_check(desk):
    desk.type(MAIN, "calendar: tokyo", "calendar: {country: JP}\nparameters: {spare: 1}")
    desk.save(MAIN, desk.text(MAIN))
    problems = [each.problem for each in findings_in(desk.workspace)]
    assert len(problems) == 2
    assert problems == list(rulesdsl.check(desk.folder / MAIN))


def test_other_yaml_is_left_alone(desk):
    desk.workspace.put(desk.folder / "compose.yaml", "services: [")
    assert found(desk) == []


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        (MAIN, "amount >= min_amount", "amount >= min_amont"),
        (MAIN, "tenor.days", "tenor.dayz"),
        (MAIN, "old.cost", "old.cots"),
        (MAIN, "/ sum(amount of large)", "/ sum(amount of larg)"),
        (MAIN, "mean(change", "meen(change"),
        (MAIN, "thresholds:", "threshold:"),
        (MAIN, "use: fallback", "use: falback"),
        (MAIN, 'side = "buy"', 'side = "buys"'),
        (MAIN, "mode: half_up", "mode: halfup"),
        (PART, "amount: number", "amount: numbr"),
        (EXAMPLES, "expect:", "expects:"),
    ],
)
def test_the_correction_restores_the_text(desk, name, right, wrong):
    desk.type(name, right, wrong)
    (finding,) = [each for each in findings_in(desk.workspace) if each.correction]
    text = desk.text(name)
    assert text[: finding.spot.start] + finding.correction + text[finding.spot.end :] == FILES[name]


@pytest.mark.parametrize("start", ["\ufeff", "# 改\u2028# 行\n", "# 改行\r\n"])
def test_places_survive_what_yaml_and_editors_count_differently(desk, start):
    desk.type(MAIN, "format: 1", f"{start}format: 1\ndescriptoin: x")
    assert found(desk) == [("unknown-key", MAIN, "«descriptoin»: x")]


def test_positions_in_utf16():
    def units(text):
        return len(text.encode("utf-16-le")) // 2

    lines = lines_of("a\r\n𠮷田\u2028x\n")
    assert lines.position_of(6, units) == (1, 4)
    assert lines.offset_at(1, 4, units) == 6
    assert lines.offset_at(0, 99, units) == 1
    assert lines.offset_at(99, 0, units) == 8


def test_an_included_file_of_edge_cases_is_checked_as_examples(desk):
    desk.save(EXAMPLES, FILES[EXAMPLES] + "include: [rare.yaml]\n")
    desk.workspace.put(desk.folder / "rate/rare.yaml", "format: 1\nedge_cases:\n  Early:\n    eror: not-in-force\n")
    assert found(desk) == [("unknown-key", "rate/rare.yaml", "«eror»: not-in-force")]
