"""Pictures of networks, profiles and communities, and the explorer's widgets.

A function here takes a finished result and draws it. Only this folder and the two after it load matplotlib.
"""

from .communities import community
from .covers import cover
from .flows import alluvial
from .ncp import profiles, spread
from .stacks import stack
from .style import colour, theme

__all__ = ["alluvial", "colour", "community", "cover", "profiles", "spread", "stack", "theme"]
