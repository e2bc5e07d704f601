"""Words a drive's figures in the same way for the page and for the terminal."""

from .drive_model import Drive


def subtitle(drive: Drive, separator: str) -> str:
    started = drive.started and f"{drive.started[:10]} {drive.started[11:19]} UTC"
    software, policy = drive.facts.get("Software"), drive.facts.get("Policy")
    parts = (started, drive.vin and f"VIN {drive.vin}", software, policy and f"policy {policy}")
    return separator.join(filter(None, (*parts, "simulated time" if drive.simulated else None)))


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.1f} s"
    minutes, rest_s = divmod(round(seconds), 60)
    return f"{minutes} min {rest_s} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.2f} km"
