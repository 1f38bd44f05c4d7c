import pytest

from spp.engine.general import gravity
from spp.engine.plain import blocks


@pytest.fixture(params=["as tuned", "switching early"])
def either_sampler(request, monkeypatch):
    """A small graph would be gone before the second sampler's turn, so bring that forward too."""
    if request.param == "switching early":
        monkeypatch.setattr(blocks, "REVIEW_PERIOD", 1)
        monkeypatch.setattr(gravity, "REVIEW_PERIOD", 1)
