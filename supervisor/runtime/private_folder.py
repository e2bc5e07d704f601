"""Finds and makes the folder in which one user's processes meet, and which no other user can enter."""

import os
import stat
from pathlib import Path

FOLDER_VARIABLE = "DBW_SUPERVISOR_RUNTIME_DIR"


def user_folder() -> Path:
    """Not XDG_RUNTIME_DIR or TMPDIR, which differ between a service and a login."""
    return Path(os.environ.get(FOLDER_VARIABLE) or f"/tmp/dbw-supervisor-{os.geteuid()}").absolute()


def is_private(folder: Path) -> bool:
    try:
        found = folder.lstat()
    except OSError:
        return False
    return stat.S_ISDIR(found.st_mode) and found.st_uid == os.geteuid() and not found.st_mode & 0o077


def make_private(folder: Path) -> None:
    """Raises OSError if it cannot be made, or exists and is open to others."""
    folder.mkdir(mode=0o700, exist_ok=True)
    if not is_private(folder):
        raise PermissionError(
            f"{folder} must be a folder of your own with mode 700; mend it, or set {FOLDER_VARIABLE}"
        )
