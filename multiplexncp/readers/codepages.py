"""Text that is not UTF-8. It arrives here decoded as UTF-8, with each stray byte as a lone surrogate."""

import re

WESTERN = "cp1252"
OTHERS = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256"]
_WORD = re.compile(r"(?:[^\x00-\x7f][@-~]?|[A-Za-z])+")  # the second byte of a character may look like ASCII
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(128, 256)}


def has_stray_bytes(text: str) -> bool:
    """Whether some of the text was not UTF-8."""
    try:
        text.encode()
    except UnicodeEncodeError:
        return True
    return False


def guess(text: str) -> str:
    """The likeliest code page. A detector chooses among those of other scripts, since it misjudges Western names."""
    from charset_normalizer import from_bytes

    words = [word for word in dict.fromkeys(_WORD.findall(text)) if has_stray_bytes(word)][:2000]
    raw = [word.encode(errors="surrogateescape") for word in words]
    if sum(map(_foreignness, raw)) <= 0:
        return WESTERN
    possible = [code_page for code_page in OTHERS if _fits(text, code_page)]
    sample = b" ".join(raw * (1 + 30 // len(raw)))  # the detector does not judge a short text by its language
    best = from_bytes(sample, cp_isolation=possible, threshold=0.5).best() if possible else None
    return best.encoding if best else WESTERN


def _foreignness(word: bytes) -> int:
    """1 if a word does not look Western, -1 if it does, and 0 if it could be either."""
    letters = word.decode(WESTERN, "replace")
    beyond = [letter for letter in letters if not letter.isascii()]
    if len(beyond) > 1 and re.search("[\ufffdƒ‚†‡ˆ‰‹˜¤¥¦¨¬¯¶¸]", letters):
        return 1
    if len(letters) < 4 or set(beyond) <= set("äöüßÄÖÜåæøÅÆØéÉ") and len(beyond) == len(letters):
        return -1 if len(beyond) < len(letters) and letters.isalpha() else 0
    return 1 if len(beyond) > 0.65 * len(letters) else -1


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
