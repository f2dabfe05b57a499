import pytest


@pytest.fixture(autouse=True, scope="session")
def own_kernel_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def few_starts(monkeypatch):
    """For tests that run whole studies, but ask nothing of their basins."""
    monkeypatch.setattr("phaseproof.study.study._BASIN_GRIDS", {1: 12, 2: 8, 3: 4, 4: 3, 5: 2, 6: 2})
