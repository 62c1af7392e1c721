import pytest

import rulesdsl


@pytest.fixture
def path(tmp_path):
    """Of a ledger with no records."""
    rulesdsl.Ledger(tmp_path / "test.ledger").init()
    return tmp_path / "test.ledger"


@pytest.fixture
def ledger(path):
    return rulesdsl.Ledger(path)
