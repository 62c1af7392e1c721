"""Which sheets of a file hold an input."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from rulesdsl.problems import Place, RulesError, refusal
from rulesdsl.reading import limits
from rulesdsl.reading.layout.header_search import Found, HeaderSearch
from rulesdsl.reading.problem_log import Log, quoted
from rulesdsl.reading.sheet import Sheet
from rulesdsl.spelling import fold, printable


def choose_sheets(
    search: HeaderSearch, sheets: Sequence[Sheet], file: str, input_names: Collection[str], log: Log
) -> Iterator[Found]:
    """The sheets to read, each with its layout. Raises RulesError if none fits, or several do and one is wanted.

    Under the option `sheet`, `sheets` are those that it states. `input_names` are all the rulebook's.
    """
    if search.options.sheet and len(sheets) > 1 and sheets[0].tab:
        yield from _every_fit(search, sheets, file, log)
        return
    named = [sheet for sheet in sheets if sheet.tab and fold(sheet.tab) == fold(search.spec.name)]
    best = _only_fit(search, named or sheets, file)
    if named:
        taken = {fold(name) for name in (search.spec.name, *input_names)}
        _warn_of_others(search, best, [sheet for sheet in sheets if fold(sheet.tab) not in taken], log)
    yield best


def _only_fit(search: HeaderSearch, sheets: Sequence[Sheet], file: str) -> Found:
    found: list[Found] = []
    for sheet in sheets:
        if each := search.best_on(sheet):
            found.append(each)
            if each.layout.complete and each.layout.matches > 1 and not sheet.tab:
                break
    fitting = [each for each in found if each.layout.complete]
    if not fitting:
        raise _no_fit(search, found, file)
    if len(tabs := [each.layout.sheet.tab for each in fitting if each.layout.sheet.tab]) > 1:
        message = f"Input `{search.spec.name}` fits more than one sheet: {', '.join(map(quoted, tabs[:8]))}."
        remedy = "Choose one with the option `sheet`, or read them all with `sheet=all`."
        raise refusal("ambiguous-sheet", message, Place(file), remedy)
    return max(fitting, key=lambda each: each.merit)


def _every_fit(search: HeaderSearch, sheets: Sequence[Sheet], file: str, log: Log) -> Iterator[Found]:
    unfit: list[Found] = []
    has_fit = False
    for sheet in sheets:
        if (found := search.best_on(sheet)) is None:
            continue
        if found.layout.complete:
            has_fit = True
            yield found
        # One that has some of the columns is a damaged day, and not a page of notes.
        elif found.layout.matches > 1 or not search.options.reads_all_sheets:
            raise _no_fit(search, [found], file)
        else:
            unfit.append(found)
    if not has_fit:
        raise _no_fit(search, unfit, file)
    if unfit:
        tabs = ", ".join(quoted(each.layout.sheet.tab) for each in unfit[:8])
        message = f"These sheets do not have the columns of input `{search.spec.name}`, and are not read: {tabs}."
        log.warn("unread-sheet", message, Place(file), "Check them, or name the sheets with the option `sheet=A|B`.")


def _no_fit(search: HeaderSearch, found: Sequence[Found], file: str) -> RulesError:
    if found:
        best = max(found, key=lambda each: each.merit)
        return RulesError(*best.layout.problems()[: limits.PROBLEMS_REPORTED])
    line = search.options.header
    message = f"There is no header on line {line}." if line else "The file is empty."
    remedy = f"An input with no rows still has its header: {','.join(search.spec.columns)}"
    return refusal("missing-header", message, Place(file), remedy)


def _warn_of_others(search: HeaderSearch, chosen: Found, others: Sequence[Sheet], log: Log) -> None:
    """The rows may go on in another sheet."""
    fitting = []
    for sheet in others:
        # A fault in a sheet that is not read stops nothing.
        with suppress(RulesError):
            found = search.best_on(sheet)
            if found and found.layout.complete and found.below:
                fitting.append(sheet)
    if fitting and not search.options.sheet:
        own = chosen.layout.sheet.tab
        tabs = ", ".join(quoted(sheet.tab) for sheet in fitting[:8])
        message = f"Only the sheet {quoted(own)} is read, but input `{search.spec.name}` also fits {tabs}."
        together = printable("|".join([own, *(sheet.tab for sheet in fitting)])) if len(fitting) < 8 else "all"
        remedy = f"To read them too, give the option `sheet={together}`. If not, `sheet={printable(own)}`."
        log.warn("unread-sheet", message, fitting[0].place(0), remedy)
