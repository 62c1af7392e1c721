"""The small YAML file of options that may stand beside a data file."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rulesdsl.problems import Place, refusal
from rulesdsl.reading import limits

# Each option's text, and where it is written (None for the command line), by the option's name.
Stated = dict[str, tuple[str, Place | None]]


def read_options_file(path: Path) -> Stated:
    """The options as the command line would spell them. Raises RulesError if the file is misshapen."""
    import yaml

    try:
        with path.open("rb") as file:
            content = file.read(limits.OPTIONS_BYTES + 1)
        if len(content) > limits.OPTIONS_BYTES:
            message = f"A file of options may hold {limits.OPTIONS_BYTES >> 10} KiB."
            raise refusal("options-too-large", message, Place(str(path)))
        events = yaml.parse(content, Loader=yaml.BaseLoader)
        for event in events:
            if isinstance(event, yaml.MappingStartEvent):
                stated: Stated = dict(_entries(events, str(path)))
                if any(isinstance(later, yaml.NodeEvent) for later in events):
                    raise _misshapen(event, str(path), "The options must be one YAML document.")
                return stated
            if isinstance(event, yaml.NodeEvent):
                raise _misshapen(event, str(path), "The options must be a mapping.")
    except OSError as error:
        raise refusal("unreadable-file", f"The file cannot be read: {error.strerror}.", Place(str(path))) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = Place(str(path), mark.line + 1, mark.column + 1) if mark else Place(str(path))
        reason = getattr(error, "problem", None) or "it is not UTF-8 text"
        raise refusal("bad-options-file", f"The options are not valid YAML: {reason}.", place) from None
    return {}


def _entries(events: Iterator[Any], file: str, depth: int = 0) -> Iterator[tuple[str, tuple[str, Place]]]:
    """A mapping's options as the command line spells them. Events keep every scalar as text, and expand no alias."""
    import yaml

    seen = set()
    while not isinstance(key := next(events), yaml.MappingEndEvent):
        value = next(events)
        if not isinstance(key, yaml.ScalarEvent) or key.value in seen:
            raise _misshapen(key, file, "A key must be plain text, and appear once.")
        seen.add(key.value)
        place = Place(file, key.start_mark.line + 1, key.start_mark.column + 1) if key.start_mark else Place(file)
        if isinstance(value, yaml.ScalarEvent):
            yield key.value, (value.value, place)
        elif isinstance(value, yaml.SequenceStartEvent):
            texts = []
            while isinstance(item := next(events), yaml.ScalarEvent):
                texts.append(item.value)
            if not isinstance(item, yaml.SequenceEndEvent):
                raise _misshapen(item, file, "A list may hold only plain texts.")
            yield key.value, ("|".join(texts), place)
        elif isinstance(value, yaml.MappingStartEvent) and depth == 0 and "." not in key.value:
            for name, entry in _entries(events, file, 1):
                yield f"{key.value}.{name}", entry
        elif isinstance(value, yaml.MappingStartEvent) and depth < 2:
            yield key.value, (",".join(f"{name}={text}" for name, (text, _) in _entries(events, file, 2)), place)
        else:
            raise _misshapen(value, file, "Options take no aliases and no deeper nesting.")


def _misshapen(event: Any, file: str, message: str) -> Exception:
    place = Place(file, event.start_mark.line + 1, event.start_mark.column + 1)
    return refusal("bad-options-file", message, place, "Write lines such as `dates: day-first`.")
