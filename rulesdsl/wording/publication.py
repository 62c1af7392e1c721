"""When a fixing is published, and when it is corrected, as English sentences."""

from rulesdsl.graph.rulebook import Corrections, Publication
from rulesdsl.wording.english import English
from rulesdsl.wording.voice import series


def timing_words(english: English, publication: Publication) -> str:
    """When a fixing with a time of publication is released, and when it is late."""
    assert publication.at is not None
    said = f"The fixing is published {publication.timing} {english.say(publication.at)}"
    if publication.timing == "at":
        said += ", and not before"
    else:
        said += ". The ledger holds it under embargo until that time"
    if publication.grace:
        said += f". It is late if it is recorded more than {english.say(publication.grace)} afterwards"
    elif publication.timing == "by":
        said += ". It is late if it is recorded afterwards"
    return said


def policy_words(english: English, policy: Corrections | None) -> str:
    """Which errors are republished."""
    if policy is None or not policy.allowed:
        return "A published value stands. An error found later is recorded, and not republished"
    limits = _limits(english, policy)
    own = f"is republished {'only if' if policy.within else 'if'} {series(limits)}"
    if policy.follows is None:
        return f"An error {own}. Any other is recorded, and the value stands"
    leader = english.voice.name("benchmark", policy.follows)
    said = f"An error is republished whenever {leader} is"
    if policy.before or policy.until or policy.within:
        said += f". An error that leaves {leader} unchanged {own}"
    return said


def _limits(english: English, policy: Corrections) -> list[str]:
    limits = []
    if policy.before:
        limits.append(f"it is found before {english.say(policy.before)}")
    if policy.until:
        limits.append(f"it is found by {english.say(policy.until)}")
    if policy.within:
        limits.append(f"the correction is published within {english.say(policy.within)} of the first publication")
    if policy.threshold:
        limits.append(f"it moves the published value by at least {english.say(policy.threshold)}")
    if policy.decided_by:
        in_time = f" by {english.say(policy.decided_until)}" if policy.decided_until else ""
        limits.append(f"a decision of {english.voice.text(policy.decided_by)} to revise it is recorded{in_time}")
    return limits
