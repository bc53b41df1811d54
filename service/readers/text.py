"""From bytes to text, in whatever encoding the file was saved."""

import codecs
import unicodedata

from service.readers.source import FileError, Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(source: Source) -> str:
    content = source.file.content
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    charset = marked or source.options.charset or _unmarked_utf16(content)
    try:
        text = content.decode(charset or "utf-8")
    except (LookupError, ValueError) as error:
        if charset:
            cause = "is not" if isinstance(error, UnicodeError) else "names an unknown charset,"
            raise FileError(f"The file {cause} {charset[:40]}. Give its encoding in the option charset.") from None
        text = content.decode("windows-1252", errors="replace")
        source.warn(
            "charset_assumed",
            "The file is not UTF-8 and was read as Windows-1252. If names look wrong, give the option charset.",
        )
    if "\0" in text:
        raise FileError("This is not a text file. Save it as CSV, TSV or xlsx.")
    # Macs may save an accent apart from its letter, and then the name would match no other.
    return unicodedata.normalize("NFC", text)


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    for offset, charset in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) * 0.4:
            return charset
    return None
