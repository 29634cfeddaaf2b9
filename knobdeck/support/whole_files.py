"""A file is written whole or not at all, and what it replaces can be kept."""

import itertools
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from protocols.kit.errors import FileError, UsageError

COPY_SUFFIX = ".bak"
_LONGEST_STEM = 240


def as_path(given: object) -> Path:
    """For what callers of the public API pass."""
    text = os.fspath(given) if isinstance(given, str | os.PathLike) else None
    if not isinstance(text, str) or "\0" in text:
        raise UsageError(f"A file is given by its path, not as {given!r:.40}.")
    return Path(text)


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


def _replaceable(path: Path) -> Path:
    """The file behind any links, so that a link stays one."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise FileError(f"Cannot write {path}: it is not a regular file.")
    refuse_if_read_only(path)
    return target


def _partial_in(folder: Path) -> Path:
    return folder / f".{os.urandom(6).hex()}.partial"


def _copy_mode(source: Path, target: Path) -> None:
    # FAT, exFAT and CIFS have no permissions, and refuse to set them.
    with suppress(OSError):
        shutil.copymode(source, target)


def check_writable_file(path: Path) -> None:
    """Raises now what `write_whole` would raise later. Only trying tells, so it tries."""
    with file_errors("write", path):
        trial = _partial_in(next(each for each in _replaceable(path).parents if each.exists()))
        trial.open("xb").close()
        trial.unlink()


def write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_whole(path: Path, content: bytes, *, synced: bool = True) -> None:
    """Unless it is `synced`, a power cut may cost the file."""
    with file_errors("write", path):
        target = _replaceable(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = _partial_in(target.parent)
        try:
            with partial.open("xb") as file:
                _copy_mode(target, partial)
                file.write(content)
                file.flush()
                if synced:
                    os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
        if synced:
            sync_folder(target.parent)


def keep_copy(path: Path) -> Path | None:
    """Copies a file that is about to be replaced to NAME.1.bak, or the next free number."""
    with file_errors("keep a copy of", path):
        if not path.is_file():
            return None
        original = path.resolve() if path.is_symlink() else path
        name = os.fsencode(original.name)[:_LONGEST_STEM].decode(errors="ignore")
        for number in itertools.count(1):
            copy = original.with_name(f"{name}.{number}{COPY_SUFFIX}")
            with suppress(FileExistsError):
                file = copy.open("xb")
                break
        try:
            with file, original.open("rb") as old:
                _copy_mode(original, copy)
                shutil.copyfileobj(old, file)
                file.flush()
                os.fsync(file.fileno())
        except BaseException:
            copy.unlink()
            raise
    return copy


def keep_if_different(path: Path, content: bytes) -> Path | None:
    """A file that is empty, or already holds the content, needs no copy."""
    with suppress(OSError):
        size = path.stat().st_size
        if not size or (size == len(content) and path.read_bytes() == content):
            return None
    return keep_copy(path)


def sync_folder(folder: Path) -> None:
    """Make a rename survive a power cut, on systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
