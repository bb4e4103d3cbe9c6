"""Pictures of profiles and communities."""

from .curves import profiles, spread
from .graphs import community
from .stacks import stack
from .style import colour, theme

__all__ = ["colour", "community", "profiles", "spread", "stack", "theme"]
