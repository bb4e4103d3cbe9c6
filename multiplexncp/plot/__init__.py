"""Pictures of networks, profiles and communities, and the explorer's widgets.

A function here takes a finished result and draws it. Only this folder and ``compendium`` load matplotlib.
"""

from .curves import profiles, spread
from .graphs import community
from .stacks import stack
from .style import colour, theme

__all__ = ["colour", "community", "profiles", "spread", "stack", "theme"]
