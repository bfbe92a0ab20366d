import pytest

from app.examples.metro_network import four_lines
from app.metro.solve import with_demand_as_rates


@pytest.fixture(scope="session")
def _four_lines():
    return with_demand_as_rates(four_lines(), "simulate")


@pytest.fixture
def city(_four_lines):
    """The example as JSON, over ten minutes, with no stage cut short however busy the machine is."""
    raw = _four_lines.model_dump(mode="json", exclude_none=True)
    raw["period"]["duration_s"], raw["control"]["stage_limit_s"] = 600, 900
    return raw
