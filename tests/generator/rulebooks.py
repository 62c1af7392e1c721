"""A whole case. Each declaration reads only those written before it, or others on earlier days: there is no cycle."""

from tests.generator.benchmarks import announce_benchmark, write_benchmark, write_history
from tests.generator.case import Case
from tests.generator.dimensions import write_dimensions
from tests.generator.drafts import Draft
from tests.generator.formulas import write_formula
from tests.generator.header import write_header
from tests.generator.inputs import write_inputs
from tests.generator.naming import name_operations
from tests.generator.observers import write_observers
from tests.generator.parameters import write_parameters
from tests.generator.scopes import anywhere
from tests.generator.sets import write_set
from tests.generator.templates import write_templates
from tests.generator.values import write_chain, write_value

SECTIONS = ("dimensions", "parameters", "inputs", "sets", "values", "formulas", "benchmarks", "warnings", "templates")


def generate(chooser):
    draft = Draft(chooser, write_formula)
    write_header(draft)
    write_dimensions(draft)
    write_parameters(draft)
    write_inputs(draft)
    benchmarks = [announce_benchmark(draft) for _ in range(chooser.pick([1, 1, 1, 2, 2, 3]))]
    for index, benchmark in enumerate(benchmarks):
        for _ in range(chooser.between(1, 3) if index == 0 else chooser.between(0, 1)):
            chooser.weighted({write_set: 6, write_value: 3, write_chain: 1})(draft)
        write_benchmark(draft, benchmark)
    if chooser.chance(15):
        warning = {"when": anywhere(draft).formula("flag"), "message": "Look at this."}
        draft.declare("warnings", draft.new_name("warning"), warning)
    if chooser.chance(50):
        write_history(draft, benchmarks)
    write_observers(draft)
    if chooser.chance(15):
        name_operations(draft.rulebook, chooser.fork())
    if chooser.chance(25):
        write_templates(draft)
    rulebook = with_declarations_shuffled(draft.rulebook, chooser.fork())
    return Case(rulebook, draft.inputs, draft.first, draft.last)


def with_declarations_shuffled(rulebook, chooser):
    shuffled = {key: body for key, body in rulebook.items() if key not in SECTIONS}
    for section in chooser.shuffled(key for key in rulebook if key in SECTIONS):
        shuffled[section] = dict(chooser.shuffled(rulebook[section].items()))
    return shuffled
