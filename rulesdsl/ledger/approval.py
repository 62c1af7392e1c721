"""An approval, and the digest that binds it to the figures that the approver saw."""

from collections.abc import Sequence
from typing import Literal

from rulesdsl.ledger.records import operator
from rulesdsl.ledger.requests import Request
from rulesdsl.output.results import Fixing
from rulesdsl.problems import Problem, refusal
from rulesdsl.spelling import fold


def check_digest(request: Request, digest: str) -> None:
    """Refuses if the request quotes another digest than that of the figures at hand."""
    if request.digest is not None and request.digest != digest:
        # The right digest is withheld, so that it cannot be pasted in without a look at the figures.
        message = f"The figures are not those that were approved: their digest is not `{request.digest}`."
        remedy = "Have the output of `rulesdsl run --ledger` approved again, with the same data and --set."
        raise refusal("figures-changed", message, None, remedy)


def check_approval(fixings: Sequence[Fixing], request: Request, has_figures: bool = True) -> list[Problem]:
    """The problems with the approval of these fixings. In strict mode all are errors, which nothing accepts."""
    names = {fixing.benchmark for fixing in fixings}
    if not any(each.publication.approval for name, each in request.rulebook.benchmarks.items() if name in names):
        return []
    if not request.approved_by.strip():
        message = f"`{request.rulebook.id}` is published only once approved."
        return [Problem("needs-approval", message, None, "Give --approved-by NAME.")]
    severity: Literal["error", "warning"] = "error" if request.strictness.is_strict else "warning"
    problems = []
    if fold(request.approved_by) == fold(operator()):
        message = f"`{request.approved_by}` is both the operator and the approver."
        problems.append(Problem("self-approved", message, None, "Have someone else approve it.", severity))
    if has_figures and request.digest is None:
        remedy = "Give --digest with the one that `rulesdsl run --ledger` showed to the approver."
        problems.append(Problem("no-digest", "The approval names no figures.", None, remedy, severity))
    return problems
