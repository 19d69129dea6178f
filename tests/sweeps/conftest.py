import pytest

from tests.sweeps.running import TWENTY_FOUR, sweep


@pytest.fixture(scope="session")
def twenty_four(tmp_path_factory):
    """The folder of a local sweep that nothing disturbed. Tests only read it."""
    folder = tmp_path_factory.mktemp("undisturbed") / "sweep"
    result = sweep(*TWENTY_FOUR, "--out", folder)
    assert result.exit_code == 0, result.stderr
    return folder
