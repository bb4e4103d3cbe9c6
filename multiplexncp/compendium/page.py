"""The page that notebook 08 gives for a colleague: the results of its tagged cells, without code, finding first."""

from collections.abc import Iterator
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd

# A cell tagged page:NAME gives the results of that section. A section without any is left out.
OUTLINE = {
    "finding": ("", ""),
    "groups": (
        "The groups",
        "A group is a set of nodes with more edges among themselves than chance would give them. A node has a copy in "
        "each layer in which it has an edge, and its copies can be in different groups. "
        "The groups with most copies come first.",
    ),
    "changes": (
        "Who changes group",
        "Each row of the table is a node whose group in this layer differs from its group before: in the previous "
        "layer if the layers are times, and otherwise in most layers. The probability is that of the two being "
        "different.",
    ),
    "trust": (
        "How far to trust them",
        "Each group keeps a share of its edges inside. Beside it stands the share that it would keep with each layer "
        "rewired at random, in the configuration null model. Evidence above 1 is more than a search would find in such "
        "a rewired network; a small group can be real and fall short. Sure members have a probability over 0.9. Both "
        "figures rest on the model, and neither shows that a group means anything.",
    ),
    "layers": (
        "What each layer contributes",
        "Noise is the share of a layer's edges that ignore the groups, so a layer near 1 says little about them. "
        "Layers that were pooled share one value.",
    ),
    "attributes": (
        "The groups and what is known of the nodes",
        "The agreement is the adjusted mutual information: 1 if an attribute gives the same groups, and 0 if it does "
        "no better than shuffled values.",
    ),
    "seed": ("The group of one node", "This group was grown from one node, and may differ a little from those above."),
    "profiles": (
        "The profiles",
        "The groups are one answer, and a network community profile (NCP) shows what else is there. For each size it "
        "gives the lowest conductance found, which is the share of the random walkers in a set that leave it in one "
        "step. A local minimum marks a bottleneck: a group of nodes, or often a whole layer.",
    ),
}
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1, p, li { overflow-wrap: anywhere }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc }
#finding p { font-size: 1.15rem }
img { max-width: 100% }
.result { overflow-x: auto; margin: 1rem 0 }
table { border: 0; border-collapse: collapse; font-size: 0.9rem }
th, td { border: 0; border-bottom: 1px solid #ddd; padding: 0.3rem 0.7rem }
th, td { text-align: left !important; vertical-align: top !important }
tr > th:first-child:empty { display: none }
figure { margin: 1rem 0 }
figcaption { color: #555; font-size: 0.9rem }
"""


def has_page(notebook: Any) -> bool:
    return any(_results(notebook, "finding"))


def _results(notebook: Any, section: str) -> Iterator[str]:
    """What the cells of a section show. A figure's caption is the cell after it."""
    for cell, following in pairwise(notebook.cells):
        if f"page:{section}" in cell.metadata.get("tags", []):
            for output in cell.outputs:
                yield _shown(output, caption=following.source.strip("*"))


def render(notebook: Any, settings: dict[str, Any], notes: list[str]) -> str:
    """The HTML of a notebook that has run with these settings, and has given these notes."""
    title = escape(f"The communities of {Path(str(settings.get('network', 'a network'))).name}")
    parts = [f"<h1>{title}</h1>"]
    for name, (heading, explanation) in OUTLINE.items():
        if results := "".join(_results(notebook, name)):
            opening = f"<h2>{heading}</h2><p>{explanation}</p>" if heading else ""
            parts.append(f'<section id="{name}">{opening}{results}</section>')
    if notes:
        items = "".join(f"<li>{escape(note.removeprefix('Note: '))}</li>" for note in notes)
        parts.append(f'<section id="notes"><h2>What the program remarked on</h2><ul>{items}</ul></section>')
    used = {name: str(value) for name, value in settings.items() if value != "" and name not in ("output", "n_jobs")}
    table = pd.Series(used).to_frame().to_html(header=False)
    parts.append(
        f'<section id="settings"><h2>The settings</h2><p>For notebook 08 of multiplexncp.</p>{table}</section>'
    )
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>'
    return "\n".join(
        [f'<!DOCTYPE html><html lang="en"><head>{head}<style>{STYLE}</style></head><body>', *parts, "</body></html>\n"]
    )


def _shown(output: Any, caption: str) -> str:
    """A picture with its caption, a table, or printed sentences. Notes have a section of their own."""
    data = output.get("data", {})
    if "image/png" in data:
        image = f'<img alt="{escape(caption)}" src="data:image/png;base64,{data["image/png"].strip()}">'
        return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"
    if "text/html" in data:
        return f'<div class="result">{data["text/html"]}</div>'
    lines = output.get("text", "").splitlines()
    return "".join(f"<p>{escape(line)}</p>" for line in lines if not line.startswith("Note: "))
