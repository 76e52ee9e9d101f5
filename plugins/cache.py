"""Where the built-in plugins keep what is slow to build: the parser's tables and compiled kernels."""

import os
import tempfile
from pathlib import Path


def cache_folder() -> Path | None:
    """A writeable folder of this user's own, or None. Others must not write there: the caches are pickles."""
    user = os.getuid() if hasattr(os, "getuid") else None
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for in_home in (True, False) if os.path.isabs(home) else (False,):
        try:
            folder = Path(home, "noidle") if in_home else Path(tempfile.gettempdir(), f"noidle-cache-{user}")
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            status = folder.lstat()
        except OSError:
            continue
        if os.access(folder, os.W_OK) and (
            user is None or (status.st_uid == user and not status.st_mode & 0o022)
        ):
            return folder
    return None
