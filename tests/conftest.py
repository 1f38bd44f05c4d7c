from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "spp", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("spp")


@pytest.fixture(scope="session")
def shared():
    """Other people's networks and reference runs, kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "networks").is_dir():
        pytest.skip("needs the folder ../shared, which holds other people's files")
    return folder
