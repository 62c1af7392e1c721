"""Rulebooks that can behave differently have different fingerprints, and `diff` says why."""

import pytest

from rulesdsl.api.rulebooks import load
from rulesdsl.reports.facts import fingerprint

# As release 285d90c computes them. Its ledgers hold these, so one may change only with an edit of that rulebook.
RELEASED = {
    "estr-compounded": "d1aacbdcbf936c208c44edc2551ce7cacd04b532859f8b21d97fa66f2eceea58",
    "euroyen-tibor-submission": "78e7e9c40d8985cf4261719ff78bf7d8b7ccf499f150df51e08faa39de265559",
    "euroyen-tibor": "81518adc3116e617db5c21e46ef2d4e7f66b9937465753ecb405e41b23938b32",
    "jpy-tibor-submission": "a61ce3624c2a1bf8d7f9ec13ead533d50ffee0554c5814659cbfa988bb09966c",
    "jpy-tibor": "884dee85ffd26cb967977315b596c363c96be2c4f90c1af80b96482f282f1953",
    "sofr-compounded": "6d36ecdc58b16dd8601167c7b0c9778e00d2f864009e09442e079db608fc8b20",
    "tokyo-repo-rate": "350790f63a314b3459b19adf47b357cdb595882b3c336361d72f405246c97caf",
    "tokyo-swap-rate": "a0a1bb932b780192210e71e2a942e3e341788d7da105da6ef9539490873d857d",
    "torf": "c06a0cd1134dcda1b6437e39b84666e3dbb1789df11c74494fda71aa1ee65817",
    "usd-libor": "514ad0491853b4ba3d3a911c6f002cb3b9ebaf5bc570b84aa4bcc1c16aadadb8",
}


@pytest.mark.parametrize("id", RELEASED)
def test_a_bundled_rulebook_keeps_its_released_fingerprint(id):
    assert fingerprint(load(id)) == RELEASED[id]
