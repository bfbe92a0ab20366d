"""Text as people save it: any common encoding, with stray spaces and full-width forms."""

import codecs
import re
import unicodedata
from functools import lru_cache

from app.formats.report import Notes
from app.railway.errors import BadInputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1_000_000
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_NOTHING = re.compile(r"[-‐-―−─_.·…/\\]*|#?[nN]/[aA]|NaN|nan|NULL|null")
_INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_SPACE_INSIDE_CHINESE = re.compile("(?<=[\u3400-\u9fff]) (?=[\u3400-\u9fff])")


def decode(content: bytes, name: str, encoding: str | None, notes: Notes) -> str:
    """Statistical detectors take short Chinese timetables for Korean, so this tries the likely encodings in turn."""
    chosen = next((codec for mark, codec in _MARKS if content.startswith(mark)), None) or encoding
    chosen = chosen or _unmarked_utf16(content)
    try:
        return content.decode(chosen or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise BadInputError(f"--encoding: {chosen} is not a text encoding; try utf-8, gbk or cp1252") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    line = content.count(b"\n", 0, start) + 1
    if chosen is None and _is_damaged_utf8(content[: start + _SAMPLE]):
        raise BadInputError(
            f"{name}, line {line}: a byte is not UTF-8, though the rest is; retype it, or use --encoding"
        )
    if chosen is None and (codec := _other_code_page(content[start : start + _SAMPLE])):
        raise BadInputError(f"{name}, line {line}: looks like {codec} text; name the file's encoding with --encoding")
    for codec, label, plausible in (
        () if chosen else (("gb18030", "GBK", _is_chinese), ("cp1252", "Windows-1252", _is_western))
    ):
        try:
            text = content.decode(codec)
        except UnicodeError:
            continue
        sample = text[max(0, start - 20) : start + _SAMPLE] if len(text) > _SAMPLE else text
        if plausible(sample) and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", sample)):
            notes.assumed("encoding", f"read as {label}, as in {word[0]!r}; if that is garbled, use --encoding", name)
            return text
    tried = chosen or "UTF-8, GBK or Windows-1252"
    raise BadInputError(f"{name}, line {line}: not {tried} text; name the file's encoding with --encoding")


def _is_damaged_utf8(content: bytes) -> bool:
    """Text in another encoding is valid UTF-8 only here and there, by chance."""
    beyond = "".join(_BEYOND_ASCII.findall(content.decode(errors="replace")))
    return 3 * beyond.count("\ufffd") <= len(beyond)


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) < min(len(content), 4000) / 16 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _other_code_page(content: bytes) -> str | None:
    """Other scripts can pass for Chinese. Each sign needs enough text that Chinese does not show it by chance."""
    if _is_japanese(content.decode("cp932", "replace")[:-1]):  # The sample may end inside a character.
        return "cp932"
    runs = set(re.findall(rb"[\x80-\xff]+", content))
    # Hangul ends at row C8 of the code, where Chinese in pinyin order has only reached "ru". Rows to AF are signs.
    characters = {run[at : at + 2] for run in runs for at in range(0, len(run), 2) if not 0xA1 <= run[at] < 0xB0}
    if len(characters) >= 20 and all(re.fullmatch(rb"[\xb0-\xc8][\xa1-\xfe]", pair) for pair in characters):
        return "cp949"
    # As GBK, a Russian word has nothing but rare characters after its first.
    words = [run for run in runs if re.fullmatch(rb"[\xc0-\xff][\xe0-\xff]{3,}", run)]
    return "cp1251" if len(words) > 1 and 3 * len(words) > 2 * len(runs) else None


def _is_japanese(text: str) -> bool:
    """Read as Shift JIS, every common Chinese character starts with a half-width kana, and an accent stands alone."""
    if re.search(r"[\uff61-\uff9f\ufffd]", text):
        return False
    characters = set("".join(re.findall(r"[\u3040-\u30ff\u4e00-\u9fff]{2,}", text)))
    rows = [character.encode("cp932")[0] for character in characters]
    kana, common = sum(row in (0x82, 0x83) for row in rows), sum(row < 0x99 for row in rows)
    return kana >= 3 or common >= 8


def _is_chinese(text: str) -> bool:
    """Western accents read as GBK give lone characters inside Latin words; other scripts give rare characters."""
    likely = total = 0.0
    for run in _BEYOND_ASCII.finditer(text):
        neighbours = text[max(0, run.start() - 1) : run.start()] + text[run.end() : run.end() + 1]
        total += len(run[0])
        if len(run[0]) > 1:
            likely += sum(_commonness(character) for character in run[0])
        elif not neighbours.isalpha() and not neighbours.islower():
            likely += bool(run[0].encode("gb2312", "ignore"))
    return likely * 2 > total


@lru_cache(maxsize=8192)
def _commonness(character: str) -> float:
    """GB 2312 has its rarer characters from row D8 on, which is where Cyrillic and Greek words land."""
    if code := character.encode("gb2312", "ignore"):
        return 1 if code[0] < 0xD8 else 0.2
    return 0.6 if character.encode("big5", "ignore") else 0


def _is_western(text: str) -> bool:
    """Accents come singly or in pairs; whole words of them are another script."""
    runs = [sum(map(str.isalpha, run)) for run in _BEYOND_ASCII.findall(text)]
    return sum(run for run in runs if run > 3) * 2 <= sum(runs)


@lru_cache(maxsize=65_536)
def clean(text: str) -> str:
    """Full-width forms become plain ones, and spaces that only pad a name go."""
    if text.isascii():
        return " ".join(text.split())
    plain = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    return _SPACE_INSIDE_CHINESE.sub("", " ".join(plain.split()))


@lru_cache(maxsize=65_536)
def folded(text: str) -> str:
    """What two spellings of one name have in common."""
    return clean(text).casefold()


def is_blank(cell: str) -> bool:
    """Dashes and dots fill cells that have nothing to say."""
    return _NOTHING.fullmatch(cell) is not None
