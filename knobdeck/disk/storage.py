"""Where knobdeck keeps things, and how a file is written whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import PlatformDirs

from protocols.errors import FileError


class Folders(NamedTuple):
    config: Path
    data: Path
    cache: Path

    @classmethod
    def standard(cls, demo: bool = False) -> "Folders":
        user = PlatformDirs("knobdeck", appauthor=False)
        if demo:
            root = user.user_data_path.with_name("knobdeck-demo")
            return cls(root, root, root / "cache")
        return cls(user.user_config_path, user.user_data_path, user.user_cache_path)

    @property
    def config_file(self) -> Path:
        return self.config / "config.toml"


@contextmanager
def file_errors(verb: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(f"Cannot {verb} {path}: {error.strerror or error}.") from error


def refuse_if_read_only(path: Path) -> None:
    """Renaming over a file needs no leave from the file, and root needs none at all."""
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise FileError(f"Cannot write {path}: it is read-only.")


def write_whole(path: Path, content: bytes) -> None:
    with file_errors("write", path):
        # Through a link, so that the link stays one.
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise FileError(f"Cannot write {path}: it is not a regular file.")
        refuse_if_read_only(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_name(f".{os.urandom(6).hex()}.partial")
        try:
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        sync_folder(target.parent)


def sync_folder(folder: Path) -> None:
    """Make a rename survive a power cut, on systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
