"""Text that is not UTF-8. It arrives here decoded as UTF-8, with each stray byte as a lone surrogate."""

import re

WESTERN = "cp1252"
# How words in other code pages for Latin letters look when they are read as Western, where no Western word looks so:
# £ukasz for Łukasz, Dvoøák for Dvořák, Erdõs for Erdős, Yýlmaz for Yılmaz, MŸller for Müller.
# Among equals, the first wins.
TELLTALES = {
    "cp1250": r"[£³¹¥¼¾¯][a-zó]|[a-zó]{2}[³¹¾]|[a-z]¿|ì[a-z]|ø[aáí]|[aeo]ø|è[aeiouáí]|^È[aeí]|[a-z]iæ$|ñsk|œ[ćæclnw]|"
    r"õs?$|([Ss]z|[Gg]y)[õû]",
    "iso8859_2": r"[£³][a-z]|[a-z]{2}³|[a-z][±¶©®¹]+[a-z]|^[¦©®][a-z]|ì[a-z]|ø[aáí]|[aeo]ø|è[aeiouáí]|[a-z]iæ$",
    "cp1254": r"^Ý|ý.*ý|[a-z]ý[lmnrzkþð]|[a-zü]þ|^Þ[ae]|[oaý]ð(an|lu|da)",
    "mac_roman": r"[a-z][ŽŸŠ]|^[A-Z][ŽŸŠ][a-z]|[a-z][‡ˆ‰‹§][a-z]",
    "cp850": r"[A-Za-z][\x81‚„”¢¤‡][a-z]|[a-z]{2}‚$",
}
SCRIPTS = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256"]
STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WORD = re.compile(r"(?:[^\x00-\x7f][@-~]?|[A-Za-z])+")  # the second byte of a character may look like ASCII
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(128, 256)}


def guess(text: str) -> str:
    """The likeliest code page. A detector chooses among those of other scripts, since it misjudges Latin names."""
    from charset_normalizer import from_bytes

    words = list(filter(STRAY_BYTE.search, dict.fromkeys(_WORD.findall(text))))[:2000]
    as_western = [decode(word, WESTERN) for word in words]
    if sum(map(_foreignness, as_western)) > 0 and (scripts := [page for page in SCRIPTS if _fits(text, page)]):
        sample = " ".join(words * (1 + 30 // len(words)))  # the detector does not judge a short text by its language
        if best := from_bytes(sample.encode(errors="surrogateescape"), cp_isolation=scripts, threshold=0.5).best():
            return best.encoding
    votes = {WESTERN: len(words) / 5}
    for page, telltale in TELLTALES.items():
        votes[page] = sum(bool(re.search(telltale, word)) for word in as_western) * _fits(text, page)
    return max(votes, key=votes.__getitem__)


def _foreignness(word: str) -> int:
    """1 if a word does not look Western, -1 if it does, and 0 if it could be either."""
    beyond = [letter for letter in word if not letter.isascii()]
    if len(beyond) > 1 and re.search("[\x80-\x9fƒ‚†‡ˆ‰‹˜¤¥¦¨¬¯¶¸]", word) and not re.search("[a-z]{3}", word):
        return 1
    if len(word) < 4 or re.fullmatch("[äöüßÄÖÜåæøÅÆØéÉ]+", word):
        return -1 if len(beyond) < len(word) and word.isalpha() else 0
    return 1 if len(beyond) > 0.65 * len(word) else -1


def _fits(text: str, code_page: str) -> bool:
    try:
        decode(text, code_page)
    except UnicodeError:
        return False
    return True


def decode(text: str, code_page: str) -> str:
    """The text in that code page. Western text may be mixed with UTF-8, as where files were joined."""
    if code_page == WESTERN:
        return text.translate(_AS_WESTERN)
    return text.encode(errors="surrogateescape").decode(code_page)
