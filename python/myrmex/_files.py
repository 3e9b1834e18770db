"""A plan in the output formats, also once it has been pickled."""

import os
import shutil
import uuid
import zlib
from pathlib import Path

from . import _native
from ._errors import Error, InputError


class Files:
    """The native plan holds the whole problem with its matrices, so a pickle holds the written formats instead."""

    def __init__(self, native: _native.Plan) -> None:
        self._native: _native.Plan | None = native
        self._written: dict[str, bytes | str] = {}
        """For each format, its compressed content or else why it cannot hold this plan."""

    def __getstate__(self) -> dict[str, bytes | str]:
        if self._native is None:
            return self._written
        written: dict[str, bytes | str] = {}
        for format in _native.Plan.formats():
            try:
                written[format] = zlib.compress(self._native.write(format), level=1)
            except InputError as error:
                written[format] = str(error)
        return written

    def __setstate__(self, written: dict[str, bytes | str]) -> None:
        self._native, self._written = None, written

    def content(self, format: str) -> bytes:
        if self._native is not None:
            return self._native.write(format)
        written = self._written.get(format.lower(), f"there is no format `{format}`: use {', '.join(self._written)}")
        if isinstance(written, str):
            raise InputError(written)
        return zlib.decompress(written)

    def save(self, path: str | os.PathLike[str]) -> None:
        if self._native is not None:
            return self._native.save(path)
        content = self.content(Path(path).suffix.removeprefix("."))
        target = Path(path).resolve()
        draft = target.with_name(f".myrmex-{uuid.uuid4().hex}")
        try:
            draft.write_bytes(content)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        except OSError as cause:
            draft.unlink(missing_ok=True)
            raise Error(f"cannot write {os.fspath(path)}: {cause.strerror}") from None
