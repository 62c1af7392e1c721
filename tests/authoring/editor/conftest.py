import pytest

from tests.authoring.editor.desk import Desk


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path.resolve())
