"""What GraphML and GEXF share: their parsing, and their declared attributes."""

from contextlib import suppress
from typing import Any

from .file import TextFile

TYPES: dict[Any, Any] = {
    **dict.fromkeys(["int", "integer", "long", "short", "byte", "biginteger"], int),
    **dict.fromkeys(["float", "double", "bigdecimal"], float),
    "boolean": lambda text: str(text).strip().lower() in ("true", "1"),
}
START = r"(?s)\s*(<[?!].*)?<(\w+:)?"  # what stands before the name of the root element


def parse(file: TextFile, kind: str) -> Any:
    """The root element. Tags lose their namespaces, so that every version of a format reads alike."""
    from defusedxml.ElementTree import fromstring

    try:
        root = fromstring(file.text().lstrip())  # it refuses entities, and opens no other file
    except (SyntaxError, ValueError) as error:
        raise file.unreadable(kind, error) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


class Declared:
    """The attributes that a file declares for nodes or for edges. ``name`` and ``kind`` say where it puts those."""

    def __init__(self, keys: Any, name: str, kind: str) -> None:
        self.keys: dict[Any, Any] = {key.get("id"): (key.get(name), TYPES.get(key.get(kind))) for key in keys}
        self.defaults = [(key.get("id"), key.findtext("default")) for key in keys if key.findtext("default")]

    def values(self, given: list[Any]) -> dict[Any, Any]:
        """From pairs of an id and a text to values by name. A text that is not of its declared type stays text."""
        values = {}
        for key, value in self.defaults + given:
            name, convert = self.keys.get(key, (None, None))
            with suppress(ValueError, TypeError):  # of a text or a blank
                value = convert(value)
            values[name or key] = value
        return values
