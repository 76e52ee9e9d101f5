"""Finds another place for a result whose file cannot be written."""

import os
import stat
from contextlib import suppress
from itertools import count
from pathlib import Path

from noidle_core.basics.errors import InputError, printable
from noidle_core.files.disk import PathLike


def rescue(path: PathLike, content: bytes, failure: InputError) -> InputError:
    """Saves beside `path`, or else in a temporary folder. Gives the failure with the place added."""
    import tempfile

    try:
        spare = _save_beside(Path(path), content)
    except (OSError, ValueError):
        try:
            # Not under its own name, which may be what the system refuses.
            spare = _save_beside(
                Path(tempfile.mkdtemp(prefix="noidle-"), "result" + Path(path).suffix), content
            )
        except OSError:
            return InputError(f"{failure}\nIt could not be saved anywhere else either.")
    return InputError(f"{failure}\nSaved as {printable(str(spare))} instead.")


def _save_beside(path: Path, content: bytes) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") for number in count(1))
    spare = next(name for name in names if not os.path.lexists(name))
    file = spare.open("xb")
    try:
        with file:
            with suppress(OSError):  # a private plan stays private
                spare.chmod(stat.S_IMODE(path.stat().st_mode) & 0o666 | 0o600)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        spare.unlink(missing_ok=True)
        raise
    return spare
