"""The libraries that only an extra installs."""

from importlib.util import find_spec

from rulesdsl.problems import refusal


def require(*modules: str, extra: str = "reports") -> None:
    if lacking := [module for module in modules if find_spec(module) is None]:
        remedy = f"Install rulesdsl with its `{extra}` extra: pip install '.[{extra}]' in its folder."
        raise refusal("missing-extra", f"This needs {' and '.join(lacking)}.", None, remedy)
