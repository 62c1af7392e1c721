"""Syntax tree to graph: includes, templates, names, types, cycles and lints."""
