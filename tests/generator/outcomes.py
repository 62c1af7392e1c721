"""What the product makes of a case, in a form that can be compared."""

import tempfile

import rulesdsl

STOPPED = "stopped with an error"


def run(case, first=None, last=None):
    with tempfile.TemporaryDirectory() as folder:
        path = case.write(folder)
        return rulesdsl.run(path, path.parent / "data", start=first or case.first, end=last or case.last)


def comparable(fixings):
    """All that is published, by day, benchmark and key. The order and the wording of reasons are left out."""
    return {
        (str(each.date), each.benchmark, *sorted(each.key.items())): {
            "value": each.value,
            "level": each.level,
            "publish_at": each.publish_at and each.publish_at.timestamp(),
            **each.columns,
        }
        for each in fixings
    }


def outcome(case, determine=run):
    """The comparable fixings, or the error's message under the key STOPPED."""
    try:
        return comparable(determine(case))
    except rulesdsl.RulesError as error:
        return {STOPPED: next(each.message for each in error.problems if each.severity == "error")}


def differences(one, other):
    """A line for each thing that two outcomes disagree on. Any two errors agree."""
    if STOPPED in one and STOPPED in other:
        return []
    if STOPPED in one or STOPPED in other:
        return [f"{one.get(STOPPED, 'finished')} / {other.get(STOPPED, 'finished')}"]
    lines = []
    for place in sorted({*one, *other}):
        first, second = one.get(place, {}), other.get(place, {})
        for name in sorted({*first, *second}):
            if name not in first or name not in second or first[name] != second[name]:
                lines.append(f"{place} {name}: {first.get(name, 'absent')} / {second.get(name, 'absent')}")
    return lines
