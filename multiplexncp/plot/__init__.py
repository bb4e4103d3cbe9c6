"""Pictures of networks, profiles and communities, and the explorer's widgets.

A function here takes a finished result and draws it. Only this folder and the two after it load matplotlib.
"""

from .covers import cover
from .curves import profiles, spread
from .flows import alluvial
from .graphs import community
from .stacks import stack
from .style import colour, theme

__all__ = ["alluvial", "colour", "community", "cover", "profiles", "spread", "stack", "theme"]
