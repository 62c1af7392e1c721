"""Moves some levels, steps and tests of a finished rulebook into templates, and writes them out again."""

import re

from tests.generator.scopes import bracketed

# A whole number that stands alone: no part of a name, date, time, period or quoted text.
_WHOLE_NUMBER = re.compile(r'"[^"]*"|(?<![\w.:$-])(\d+)(?![\w.:%-]| (?:day|week|month|year))')


def write_templates(draft):
    chooser, rulebook = draft.chooser, draft.rulebook
    for body in rulebook.get("sets", {}).values():
        steps = body.get("steps", [])
        for step in steps:
            if "eligible" in step and chooser.chance(40):
                step["eligible"] = _use(draft, step["eligible"])
        if steps and chooser.chance(50):
            start = chooser.below(len(steps))
            end = chooser.between(start + 1, len(steps))
            steps[start:end] = [_use(draft, steps[start:end])]
    for name, body in rulebook["benchmarks"].items():
        levels = body["levels"]
        for level in levels:
            if "thresholds" in level and chooser.chance(30):
                level["thresholds"] = _use(draft, level["thresholds"])
        if name.startswith("fixing") and chooser.chance(50):
            _reuse_level(draft, levels, chooser.below(len(levels)))


def _reuse_level(draft, levels, index):
    """Puts a level in a template, and perhaps uses that again with other figures, as a last level."""
    use = _use(draft, [levels[index] | {"id": "$id"}], {"id": levels[index]["id"]})
    levels[index] = use
    if draft.chooser.chance(40):
        levels.append({"use": use["use"], "with": use["with"] | {"id": "again"}})


def _use(draft, body, given=None):
    """Declares a template with this body, some numbers made arguments. Gives the `use` that means the same."""
    chooser, arguments = draft.chooser.fork(), dict(given or {})

    def as_argument(match):
        if match[1] is None or not chooser.chance(35):
            return match[0]
        name = draft.new_name("argument")
        # A difference shows whether the argument is put in as if in brackets.
        arguments[name] = chooser.pick([match[1], f"{int(match[1]) + 2} - 2"])
        return chooser.pick([f"${name}", f"${{{name}}}"])

    def with_arguments(node):
        if isinstance(node, dict):
            return {key: with_arguments(value) for key, value in node.items()}
        if isinstance(node, list):
            return [with_arguments(item) for item in node]
        return _WHOLE_NUMBER.sub(as_argument, node)

    name, template = draft.new_name("template"), {"body": with_arguments(body)}
    if not arguments:
        draft.declare("templates", name, template)
        return {"use": name}
    draft.declare("templates", name, {"arguments": list(arguments)} | template)
    return {"use": name, "with": arguments}


def written_out(rulebook):
    """The rulebook with each `use` replaced by its template's body, and an argument that is a formula in brackets."""
    templates = rulebook.get("templates", {})

    def filled(node, arguments):
        if isinstance(node, dict):
            return {key: filled(value, arguments) for key, value in node.items()}
        if isinstance(node, list):
            return [filled(item, arguments) for item in node]
        return re.sub(r"\$\{(\w+)\}|\$(\w+)", lambda match: bracketed(arguments[match[1] or match[2]]), node)

    def expanded(node):
        if isinstance(node, dict) and "use" in node:
            return expanded(filled(templates[node["use"]]["body"], node.get("with", {})))
        if isinstance(node, dict):
            return {key: expanded(value) for key, value in node.items()}
        if not isinstance(node, list):
            return node
        items = []
        for item in node:
            if isinstance(item, dict) and "use" in item:
                items += expanded(item)
            else:
                items.append(expanded(item))
        return items

    return {section: expanded(body) for section, body in rulebook.items() if section != "templates"}
