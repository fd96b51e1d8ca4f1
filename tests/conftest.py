import pytest
from hypothesis import HealthCheck, settings

COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=30, derandomize=True, **COMMON)
settings.register_profile("deep", max_examples=500, **COMMON)


def pytest_addoption(parser):
    parser.addoption("--deep", action="store_true", help="many more generated instances, with fresh randomness")


def pytest_configure(config):
    settings.load_profile("deep" if config.getoption("--deep") else "quick")


@pytest.fixture
def deep(request):
    return request.config.getoption("--deep")
