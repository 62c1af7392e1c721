"""The ledger's correction policy, applied to the errors that an example states."""

from collections.abc import Sequence
from datetime import datetime

from rulesdsl.authoring.examples.corrections import Verdict, WrongPublication
from rulesdsl.engine.values.evaluator import Evaluator
from rulesdsl.ledger.policy import Error, materiality, rule_on
from rulesdsl.ledger.records import identity


def judge(
    wrong: Sequence[WrongPublication], found: datetime, decided: datetime | None, evaluator: Evaluator
) -> list[Verdict]:
    """What a ledger would rule, if `correct` were run when the errors are found and again when they are decided on."""
    errors = {identity(each.new): Error(each.old, each.new, each.published_at, found, True) for each in wrong}
    rulings = rule_on(errors, found, False, evaluator)
    if decided is not None:
        later = rule_on(errors, decided, True, evaluator)
        rulings = {key: ruling if ruling.republish else later[key] for key, ruling in rulings.items()}
    return [
        Verdict(rulings[key].republish, rulings[key].why, materiality(error, evaluator) is not None)
        for key, error in errors.items()
    ]
