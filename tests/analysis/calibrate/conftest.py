import pytest

from dbw_supervisor.sim import CarConfig
from tests.analysis.calibrate.drives import Route, record_manual_drive


@pytest.fixture(scope="session")
def unlike_mkz():
    """It differs from the default policy in every value, and its sensors are a real car's."""
    return CarConfig.mkz(
        gear="drive",
        noise=1.0,
        understeer_rad_per_mps2=0.004,
        tyre_radius_m=0.345,
        brake_nm_per_mps2=760,
        throttle_strength=1.25,
    )


@pytest.fixture(scope="session")
def manual_drive(tmp_path_factory, unlike_mkz):
    return record_manual_drive(tmp_path_factory.mktemp("calibrate") / "drive.log", unlike_mkz, Route(1), 130)
