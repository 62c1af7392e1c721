"""The libraries that only the `reports` extra installs."""

from importlib.util import find_spec

from rulesdsl.problems import refusal


def require(*modules: str) -> None:
    if lacking := [module for module in modules if find_spec(module) is None]:
        remedy = "Install rulesdsl with its `reports` extra: pip install '.[reports]' in its folder."
        raise refusal("missing-extra", f"This needs {' and '.join(lacking)}.", None, remedy)
