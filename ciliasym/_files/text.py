"""Read a text file however it was saved, and name the file in every complaint about it."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import TypeAlias

from ciliasym._base import checks
from ciliasym._base.errors import FormatError, InputError, LimitError

PathName: TypeAlias = str | os.PathLike[str]

_MARKS = (  # byte-order marks; UTF-32 comes first, as its mark starts with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
# Outside ASCII only µ and ° matter to us, so the code page that yields one of them is taken.
_CODE_PAGES = ("cp932", "gbk", "cp949", "big5", "cp850", "cp1253", "mac_roman")
_UNIT_SIGN = re.compile(r"(?<![^\W\d_])[µμ][ms](?![a-z])|[㎛㎲]|[0-9(\[（]°")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SIGNATURES = {  # how a file starts, and what it then is
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one locked by a password",
    rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis": "an OpenDocument file (.ods)",
    rb"PK\x03\x04.*?xl/workbook\.bin": "a binary Excel workbook (.xlsb)",
    rb"PK\x03\x04.*?xl/": "an Excel workbook",
    rb"PK\x03\x04.*?\.npy": "a NumPy archive (.npz)",
    rb"PK\x03\x04": "a zip archive",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file (.mat)",
    rb"\x89HDF": "an HDF5 file (such as .h5, .nc, .ims or .slp)",
    rb"CDF[\x01\x02\x05]": "a netCDF file",
    rb"\x93NUMPY": "a NumPy array (.npy)",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"PAR1[\x00-\x1f]": "a Parquet file",
    rb"ARROW1\x00": "an Arrow or Feather file",
    rb"SQLite format 3": "an SQLite database",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "a compressed file (.gz, .bz2, .xz or .zst)",
    rb"II[*+]\x00|MM\x00[*+]|\x89PNG|\xff\xd8\xff": "a picture (TIFF, PNG or JPEG)",
    rb"RIFF.{4}AVI |\x00.{3}ftyp": "a video",
    rb"%PDF-": "a PDF document",
}


def as_path(path: PathName) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path = {checks.shown(path)} is not a file name; give a str or a Path")
    return Path(path)


@contextmanager
def naming(subject: object) -> Iterator[None]:
    """Put `subject` in front of the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise type(error)(printable(f"{subject}: {error}")) from None


def printable(text: str) -> str:
    """`text` on one line, with nothing that a terminal would act on."""
    return "".join(character if character.isprintable() else " " for character in text)


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file, with plain line ends and no byte-order mark."""
    return text_of(read_bytes(path, most_bytes))


def text_of(data: bytes, remedy: str = "save it as plain text, in UTF-8") -> str:
    """Decode the bytes of a file. `remedy` tells the user what to do if they are not text."""
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            raise FormatError(f"this is a binary file, {kind}; {remedy}")
    text = _decoded(data).replace("\ufeff", "")
    text = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if _BINARY.search(text):
        raise FormatError(f"this is a binary file; {remedy}")
    if not text.strip():
        raise InputError("the file is empty; check that it was saved")
    return text


def read_bytes(path: Path, most_bytes: int) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder; name a file inside it")
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > most_bytes
            data = b"" if too_large else file.read(most_bytes + 1)  # a pipe reports no size
    except FileNotFoundError:
        raise InputError("there is no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{error.strerror}; check the path and its permissions") from None
    if too_large or len(data) > most_bytes:
        raise LimitError(
            f"the file is larger than the limit of {most_bytes // 2**20} MB; "
            "check that it is the right file, or cut it down"
        )
    return data


def _decoded(data: bytes) -> str:
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise FormatError(f"this is not whole {encoding} text; save it as UTF-8") from None
    western = data.decode("cp1252", errors="replace")
    others = (data.decode(page, errors="replace") for page in _CODE_PAGES)
    return next(filter(_UNIT_SIGN.search, chain([western], others)), western)


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the many zero bytes of UTF-16."""
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    start = data[:1024]
    for high_bytes, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if high_bytes.count(0) > len(start) / 4:
            return encoding
    return None
