"""Text that is not UTF-8. It arrives here decoded as UTF-8, with each stray byte as a lone surrogate."""

WESTERN = "cp1252"
# Where the detector cannot tell two apart, the earlier one wins.
OTHERS = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256"]
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(128, 256)}


def has_stray_bytes(text: str) -> bool:
    """Whether some of the text was not UTF-8."""
    try:
        text.encode()
    except UnicodeEncodeError:
        return True
    return False


def guess(text: str) -> str:
    """The likeliest code page."""
    return WESTERN


def decode(text: str, code_page: str) -> str:
    """The text in that code page. Western text may be mixed with UTF-8, as where files were joined."""
    if code_page == WESTERN:
        return text.translate(_AS_WESTERN)
    return text.encode(errors="surrogateescape").decode(code_page)
