"""The chapters that list things: inputs, keys, parameters, dated changes, assumptions and placeholders."""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from rulesdsl.auditing.site import markup as m
from rulesdsl.auditing.site.citing import parts_of
from rulesdsl.auditing.site.method import Method
from rulesdsl.authoring.diff import Change, changes
from rulesdsl.facts.rulebook_facts import facts, parameter_values
from rulesdsl.functions.showing import show
from rulesdsl.graph.provenance import About, Span
from rulesdsl.graph.rulebook import Dimension, DimensionValue, Parameter, Rulebook
from rulesdsl.graph.walk import descendants
from rulesdsl.wording.anchors import anchor
from rulesdsl.wording.english import stands_in
from rulesdsl.wording.rules import schedule_words, span_words
from rulesdsl.wording.voice import series, words


def inputs(rulebook: Rulebook) -> Iterator[str]:
    method = Method(rulebook)
    for spec in rulebook.inputs.values():
        yield m.heading(3, m.title_of(spec.name), anchor("input", spec.name))
        need = "may be absent" if spec.optional else "is required"
        said = f"{m.text(spec.about.description)} The file {m.code(spec.name)} {need}."
        if spec.unique:
            said += f" No two rows may have the same {series([m.code(name) for name in spec.unique])}."
        if spec.contributor:
            said += f" The column {m.code(spec.contributor)} names each row’s contributor."
        if spec.deadline:
            said += f" A day’s rows may arrive until {method.english.say(spec.deadline)}."
        yield m.paragraph(said, spec.about)
        rows = [
            (m.code(column.name), method.english.column(column), _note(column.about), m.text(", ".join(column.aliases)))
            for column in spec.columns.values()
        ]
        yield m.table(["Column", "Holds", "Note", "Also headed"], rows)
        yield "".join(map(m.assumptions, [spec.about, *(column.about for column in spec.columns.values())]))
        if spec.requirements:
            yield m.paragraph("A row that breaks a requirement stops the run.")
            yield method.tests(spec.requirements, "requirement", spec.name)


def keys_and_parameters(rulebook: Rulebook) -> Iterator[str]:
    for dimension in rulebook.dimensions.values():
        yield m.heading(3, m.title_of(dimension.name), anchor("dimension", dimension.name))
        yield from _dimension(dimension)
    if rulebook.parameters:
        yield m.heading(3, "Parameters", "parameters")
        yield m.table(["Parameter", "Value", "Meaning", "Source"], map(_parameter, rulebook.parameters.values()))


def timeline(rulebook: Rulebook) -> Iterator[str]:
    life = rulebook.span
    spans = [span for node in descendants(rulebook) if isinstance(span := getattr(node, "span", None), Span)]
    days = {span.first for span in spans} | {span.last + timedelta(1) for span in spans if span.last < date.max}
    days |= {setting.first for parameter in rulebook.parameters.values() for setting in parameter.settings}
    rows = [(str(life.first), "The rulebook’s first day.")]
    for day in sorted(day for day in days if life.first < day <= life.last):
        said = _events(rulebook, list(changes(facts(rulebook, day - timedelta(1)), facts(rulebook, day))), day)
        if said:
            rows.append((str(day), " <br>".join(said)))
    if life.last < date.max:
        rows.append((str(life.last), "The rulebook’s last day."))
    yield m.table(["Date", "Change"], [(f"<time>{day}</time>", said) for day, said in rows])


def assumptions(rulebook: Rulebook) -> Iterator[str]:
    noted: dict[str, list[str]] = {}
    for part in parts_of(rulebook):
        for assumption in part.about.assumptions:
            noted.setdefault(assumption, []).append(part.link)
    yield m.paragraph(
        "Where the source is silent or unclear, the rulebook decides as follows."
        if noted
        else "The rulebook records no assumption."
    )
    yield m.table(
        ["Assumption", "Applies to"],
        ((m.text(said), "; ".join(dict.fromkeys(subjects))) for said, subjects in noted.items()),
    )
    if held := [parameter for parameter in rulebook.parameters.values() if stands_in(parameter)]:
        yield m.paragraph(
            "These figures are <b>placeholders</b>. The real ones are not disclosed, "
            "so a result that relies on one may differ from the administrator’s."
        )
        yield m.table(
            ["Placeholder", "Value", "Source"],
            ((_link(parameter), _values(parameter), m.text(parameter.about.cite)) for parameter in held),
        )


def _link(parameter: Parameter) -> str:
    return m.PageVoice().name("parameter", parameter.name, called=parameter.about.called)


def _events(rulebook: Rulebook, changed: list[Change], day: date) -> list[str]:
    """A sentence for each change of the day. The keys of a dimension that come or go share one."""
    keys: dict[tuple[str, bool], list[str]] = {}
    said = []
    for change in changed:
        if match := re.fullmatch(r"`(.*)` of dimension `(\w+)`", change.subject):
            keys.setdefault((match[2], change.old is None), []).append(m.text(match[1]))
        elif match := re.fullmatch(r"parameter `(\w+)`", change.subject):
            said.append(_parameter_event(rulebook.parameters[match[1]], change, day))
        elif change.old is None or change.new is None:
            said.append(
                f"{_subject(change.subject)} {'comes into' if change.old is None else 'is no longer in'} force."
            )
        else:
            said.append(f"{_subject(change.subject)} changes from {m.text(change.old)} to {m.text(change.new)}.")
    return [*(_key_event(dimension, names, added) for (dimension, added), names in keys.items()), *said]


def _key_event(dimension: str, names: list[str], added: bool) -> str:
    voice = m.PageVoice()
    subject = f"{voice.name('column', dimension)} {names[0]} is"
    if len(names) > 1:
        subject = f"{voice.plural(dimension)} {series(names)} are"
    return f"The {subject} {'added' if added else 'discontinued'}."


def _parameter_event(parameter: Parameter, change: Change, day: date) -> str:
    said = f"The {_link(parameter)} changes from {m.text(change.old or '')} to {m.text(change.new or '')}"
    if stands_in(parameter):
        said += f" ({m.PageVoice().mark('placeholder')})"
    cite = next((setting.about.cite for setting in parameter.settings if setting.first == day), "")
    return f"{said} ({m.text(cite)})." if cite else f"{said}."


def _subject(subject: str) -> str:
    said = " ".join(words(part) if "_" in part else part.strip() for part in subject.split("`")).strip()
    return m.text(said[:1].upper() + said[1:])


def _note(about: About) -> str:
    notes = [f"Called “{about.called}”." if about.called else "", about.description, about.cite]
    return m.text(" ".join(filter(None, notes)))


def _dimension(dimension: Dimension) -> Iterator[str]:
    about = dimension.about
    if dimension.schedule:
        said = f"{about.description} The values are times of day, {schedule_words(dimension.schedule)}."
        yield m.paragraph(m.text(said.strip()), about) + m.assumptions(about)
        return
    rows = [_dimension_value(dimension, value) for value in dimension.values]
    needs_table = any(cell for row in rows for cell in row[1:])
    if dimension.listed_in:
        listed = f"They are listed in the {m.PageVoice().name('input', dimension.listed_in)}."
    elif needs_table:
        listed = ""
    else:
        listed = f"The values are {m.text(series([value.name for value in dimension.values]))}."
    yield m.paragraph(f"{m.text(about.description)} {listed}".strip(), about) + m.assumptions(about)
    if needs_table:
        attributes = map(m.title_of, dimension.attributes)
        yield m.table([m.title_of(dimension.name), "In force", "Status", *attributes, "Also written", "Note"], rows)


def _dimension_value(dimension: Dimension, value: DimensionValue) -> list[str]:
    status = "" if value.published else "not published"
    attributes = [m.text(show(value.attributes[name], type)) for name, type in dimension.attributes.items()]
    aliases = m.text(", ".join(value.aliases))
    return [m.text(value.name), span_words(value.span), status, *attributes, aliases, _note(value.about)]


def _values(parameter: Parameter) -> str:
    lines = []
    for index, setting in enumerate(parameter.settings):
        line = parameter_values(parameter, setting.values)
        if index > 0:
            line = f"from {setting.first}: {line}"
        if setting.about.cite:
            line += f" ({setting.about.cite})"
        lines.append(m.text(line))
    return " <br>".join(lines)


def _parameter(parameter: Parameter) -> tuple[str, ...]:
    name = f'<span id="{anchor("parameter", parameter.name)}">{m.code(parameter.name)}</span>'
    notes = [parameter.about.description, *(setting.about.description for setting in parameter.settings)]
    if parameter.type.choices:
        notes.append(f"One of: {', '.join(parameter.type.choices)}.")
    for about in (parameter.about, *(setting.about for setting in parameter.settings[1:])):
        notes += [f"Assumption: {each}" for each in about.assumptions]
    if parameter.operating:
        notes.append("This limit is ours, and no rule of the administrator.")
    values = _values(parameter)
    for mark, applies in (
        ("overridden", bool(parameter.overridden)),
        ("placeholder", stands_in(parameter)),
        ("operating check", parameter.operating),
    ):
        if applies:
            values += f" {m.PageVoice().mark(mark)}"
    if parameter.about.called:
        name += f" <br>{m.text(parameter.about.called)}"
    return name, values, m.text(" ".join(filter(None, notes))), m.text(parameter.about.cite)
