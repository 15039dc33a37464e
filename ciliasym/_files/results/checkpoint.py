"""The file from which a run carries on."""

import json
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.atomic import replacing
from ciliasym._base.errors import FormatError
from ciliasym._files.results.formats import CHECKPOINT_VERSION, require_known_format, stamp
from ciliasym._files.results.record import Mark

_DAMAGE = zipfile.BadZipFile, EOFError, OSError, ValueError, KeyError, TypeError, AttributeError


@dataclass(frozen=True)
class Checkpoint:
    request: dict[str, Any]  # how the run was asked for, as plain data
    mark: Mark | None  # None before the first frame is stored
    state: dict[str, Any]  # with `arrays`, what Stepper.export gave
    arrays: dict[str, Reals]

    def write(self, path: Path) -> None:
        mark = asdict(self.mark) if self.mark else None
        data = {"request": self.request, "mark": mark, "state": self.state}
        text = json.dumps(stamp(CHECKPOINT_VERSION) | data)
        contents: dict[str, Any] = {"json": np.array(text.encode()), **self.arrays}
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez(file, **contents)

    @classmethod
    def read(cls, path: Path) -> "Checkpoint":
        with path.open("rb") as file:
            try:
                arrays = dict(np.load(file, allow_pickle=False))
                data = json.loads(arrays.pop("json").item())
                require_known_format(path, data, CHECKPOINT_VERSION)
                mark = Mark(**data["mark"]) if data["mark"] else None
                return cls(dict(data["request"]), mark, dict(data["state"]), arrays)
            except FormatError:
                raise
            except _DAMAGE:
                raise FormatError(
                    f"{path} is cut short or damaged; restore it, or start again with --overwrite"
                ) from None
