"""How large a rulebook may be. docs/language.md states these figures."""

FILE_BYTES = 1_000_000
YAML_DEPTH = 40
NODES = 50_000  # of one file with its aliases written out, and of a rulebook with its templates
INCLUDE_DEPTH = 10
FILES = 100
TEMPLATE_DEPTH = 10
FORMULA_CHARACTERS = 10_000
FORMULA_DEPTH = 60
REFERENCE_DEPTH = 50  # names that are defined by other names
DIGITS = 100
EXPONENT = 100
PARAMETER_KEYS = 100_000
ROUNDS = 1_000  # of a `repeat` step
WRITTEN_OUT = 10_000  # parts of a named formula's use, with those that it uses put in
SCHEDULE_TIMES = 10_000
