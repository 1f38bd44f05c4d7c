import pytest
from sweep_helpers import compute

from spp.sweep import Plan


@pytest.fixture(scope="session")
def long_sweep(tmp_path_factory):
    """The results of a plan with enough jobs to be interrupted."""
    plan = Plan("2^7..2^12", "1,3,inf", 20, seed=5)
    return compute(plan, tmp_path_factory.mktemp("long") / "sweep.sqlite")
