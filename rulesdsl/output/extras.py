"""The libraries that only an extra installs."""

from importlib.util import find_spec

from rulesdsl.problems import refusal


def require(*modules: str, extra: str = "reports") -> None:
    if lacking := [module for module in modules if find_spec(module) is None]:
        # However rulesdsl was installed, pip adds only what it lacks. Windows' shell knows no single quotes.
        remedy = f'Install the `{extra}` extra: pip install "rulesdsl[{extra}]"'
        raise refusal("missing-extra", f"This needs {' and '.join(lacking)}.", None, remedy)
