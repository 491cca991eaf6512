"""Text in from whatever saved it, and out again without harm to a disk, terminal or spreadsheet."""

from __future__ import annotations

import codecs
import json
import os
import re
import stat
from contextlib import suppress
from pathlib import Path

from grader.finding_codes import Code
from grader.findings import Finding, InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 200 * MEGABYTE

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = (b"PK\x03\x04", b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"\xd0\xcf\x11\xe0", b"{\\rtf")
_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256"]
_TWO_BYTE_SCRIPTS = ["cp932", "cp949", "cp950", "gb18030"]
# A high byte that is not one of the signs in answers, such as ° ² µ ×, as Windows writes them.
_NOT_A_SIGN = re.compile(rb"[^\x00-\x7f\x80\x91-\x94\x96\x97\xa0\xa3\xb0-\xb3\xb5\xb7\xb9\xba\xd7]")
_FORMULA = re.compile(r"'*(?:[\t\r\n]|[\s\x00-\x1f\ufeff]*[-=+@＝＋－＠])")
_HARMFUL = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_LITTER = re.compile(r"\.(?!\.?$).*|~\$.*|.*~|__MACOSX|Thumbs\.db|desktop\.ini", re.IGNORECASE)
_PLAIN_STEM = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
_RESERVED_STEM = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """A file's contents, or an InputError that says why not."""
    name = str(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise _refusal("unreadable-file", "This is a folder, where a file is needed.", name)
        if status.st_size <= limit:
            with path.open("rb") as stream:
                # A pipe or a device does not know its size beforehand.
                data = stream.read() if stat.S_ISREG(status.st_mode) else stream.read(limit + 1)
            if len(data) <= limit:
                return data
    except FileNotFoundError:
        raise _refusal("missing-file", "There is no such file. Check its name.", name) from None
    except OSError as error:
        message = f"The file cannot be read: {error.strerror or error}."
        raise _refusal("unreadable-file", message, name) from None
    raise _refusal("too-large", f"The file is over the limit of {limit / MEGABYTE:g} MB.", name)


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """A file's text, however it was saved. `limit` is in bytes."""
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, name: str) -> str:
    """Text with "\\n" line endings and no byte-order mark. `name` is for messages."""
    return decode_and_guess(data, name)[0]


def decode_and_guess(data: bytes, name: str) -> tuple[str, str | None]:
    """What `decode` gives, and the name of the encoding if that was a guess."""
    guess = None
    binary = _refusal("not-text", "This is not a plain text file. Save it as UTF-8 text.", name)
    if data.startswith(_SIGNATURES):
        raise binary
    if wide := _wide_encoding(data):
        text = data.decode(wide, "replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            if _is_binary(data[:4096].decode("latin-1")):
                raise binary from None
            text, guess = _decode_legacy(data.removeprefix(codecs.BOM_UTF8))
    # Old tools end a file with Ctrl-Z or pad it; files joined end to end keep their marks.
    text = text.rstrip("\0\x1a") or text
    if _is_binary(text[:4096]):
        raise binary
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        # Padding at the end of a value goes; a NUL inside one must not join two digits.
        text = re.sub(r'(?<!\0)\0+(?=[,;\t\n"])', "", text).replace("\0", "\ufffd")
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n")
    # Text copied from a chat or a web page comes in a Markdown fence. Lines keep their numbers.
    if text.startswith("```") and text.rstrip().endswith("\n```"):
        return text[text.index("\n") : text.rindex("```")], guess
    return text, guess


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, Latin text shows the width and order of its units by where the zeros fall.
    head = data[:256]
    zeros = [head[place::4].count(0) * 2 > len(head[place::4]) for place in range(4)]
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _is_binary(head: str) -> bool:
    # One student's stray control characters must not cost the class its file.
    controls = len(re.findall(r"[\x00-\x06\x0e-\x1a\x1c-\x1f]", head))
    return controls > 2 and controls * 20 > len(head)


def _decode_legacy(data: bytes) -> tuple[str, str | None]:
    # Rows from one program get pasted into a file from another, so both kinds may be here.
    sample = data[:200_000].decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]+", sample))
    if len(re.findall("(?<![^\0-\x7f])[\x80-\ud7ff]+(?![^\0-\x7f])", sample)) * 4 < strays:
        encoding = _code_page(data)
        certain = encoding == "cp1252" and not _NOT_A_SIGN.search(data)
        return data.decode(encoding, "replace"), None if certain else encoding
    mixed = re.sub(
        "[\udc80-\udcff]+",
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )
    return mixed, "UTF-8 mixed with cp1252"


def _code_page(data: bytes) -> str:
    # Excel's "Macintosh" and "MS-DOS" CSV give themselves away by their degree signs.
    for degree, encoding in ((b"\xa1", "mac-roman"), (b"\xf8", "cp850")):
        if b"\xb0" not in data and re.search(rb"[\d (*/]" + degree + rb"[CF]\b", data):
            return encoding
    # Western text has accents here and there; whole words of high bytes are another script.
    sample = data[:200_000]
    words = re.findall(rb"(?:[\x81-\x9f][\x40-\x7e]|[\x80-\xff]){4,}", sample)
    words = [word for word in words if len(set(word)) > 3]
    if not words or re.search(rb"m[\xb2\xb3]", sample):
        return "cp1252"
    # A lone degree sign rules out the two-byte scripts, under which every unit would be lost.
    alphabetic = re.search(rb"[\d (*/]\xb0[CF]", sample) or min(b"".join(words)) >= 0xC0
    from charset_normalizer import from_bytes

    scripts = _ALPHABETS if alphabetic else _ALPHABETS + _TWO_BYTE_SCRIPTS
    best = from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=scripts).best()
    return best.encoding if best else "cp1252"


def _refusal(code: Code, message: str, name: str) -> InputError:
    return InputError(Finding("error", code, message, name))


def write_whole(path: Path, data: bytes | str) -> None:
    """Write a file so that it is never seen half written. Text is saved as UTF-8.

    The folder is made if need be. On an OSError the earlier file, if any, is untouched.
    """
    content = data.encode("utf-8", "replace") if isinstance(data, str) else data
    path.parent.mkdir(parents=True, exist_ok=True)
    # Not tempfile, whose files only their owner can read.
    draft = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


def safe_cell(text: str) -> str:
    """Text for a CSV cell that no spreadsheet will run. `plain_cell` gives the original back."""
    return "'" + text if _FORMULA.match(text) else text


def line_cell(text: str) -> str:
    """A safe cell of one printable line, for text that is not read back."""
    return safe_cell(printable(text))


def plain_cell(text: str) -> str:
    """A cell without the apostrophe that `safe_cell`, or Moodle, put before it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def printable(text: str) -> str:
    """One line of text that cannot move a cursor, reverse a line or fail to encode."""
    if text.isprintable():
        return text
    return _HARMFUL.sub(lambda found: " " if found[0] in "\t\n\r\u2028\u2029" else "\ufffd", text)


def file_stem(student_id: str) -> str:
    """A file name, without its suffix, that belongs to this id alone on any disk."""
    if _PLAIN_STEM.fullmatch(student_id) and not _RESERVED_STEM.fullmatch(student_id):
        return student_id
    from hashlib import sha256

    # No plain stem holds "~", so these cannot meet one; the digest keeps them apart.
    readable = re.sub(r"[^a-z0-9]+", "-", student_id.lower())[:40].strip("-") or "student"
    return f"{readable}~{sha256(student_id.encode('utf-8', 'surrogatepass')).hexdigest()[:20]}"


def is_litter(relative_path: str) -> bool:
    """Whether a file is one that editors and operating systems leave about, or is inside one."""
    return any(map(_LITTER.fullmatch, re.split(r"[/\\]", relative_path)))


def file_identity(path: Path) -> object:
    """A value that is equal for two paths only if they lead to one file, even a missing one."""
    with suppress(OSError):
        status = path.stat()
        if status.st_ino:  # Some network and cloud drives number every file 0.
            return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(path))


def is_same_file(one: Path, other: Path) -> bool:
    return file_identity(one) == file_identity(other)


def manifest_path(folder: Path, kind: str) -> Path:
    return folder / f".grader-{kind}.json"


def read_manifest(path: Path) -> dict[str, str]:
    """The hash of each file that the last run wrote to a folder; nothing if that is not known."""
    try:
        return dict(json.loads(path.read_bytes())["files"].items()) if path.is_file() else {}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}
