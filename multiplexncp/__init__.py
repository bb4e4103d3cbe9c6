"""Local community detection in multilayer networks.

After Jeub, Mahoney, Mucha & Porter, *A local perspective on community structure in multilayer networks*,
Network Science 5(2), 144-163 (2017). Data flows one way, and so do the modules::

    readers -> network -> walks -> kernels, diffusion -> cuts, sampling -> profile -> plot -> notebooks

>>> import multiplexncp as mx
>>> walk = mx.relaxed_walk(mx.datasets.load("aucs"), r=0.1)
>>> community = mx.local_ncp(walk, ("U1", "work")).best()
>>> ("U1", "work") in community
True
"""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

# Names load on first use, so that the command line starts at once and the numerical core never loads
# matplotlib or Jupyter.
_EXPORTS = {
    "network": ["MultilayerNetwork"],
    "convert": ["from_pandas", "from_matrices", "from_networkx"],
    "readers": ["read"],
    "planted": ["planted_multiplex"],
    "walks": ["Walk", "classical_walk", "relaxed_walk", "physical_walk"],
    "cuts": ["conductance", "pagerank", "approximate_pagerank", "sweep_cut", "aclcut"],
    "sampling": ["ncp", "local_ncp", "local_ncps"],
    "profile": ["Profile"],
    "community": ["Community"],
    "storage": ["save_profile", "load_profile"],
    "refinement": ["refine"],
    "diagnostics": ["internal_conductance", "conductance_ratio", "association"],
    "experiments": ["coupling_sweep", "recovery_grid"],
    "explorer": ["explore"],
}
_MODULES = ["datasets", "plot", "textbook"]
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = [*_HOME, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    if name in _HOME:
        return getattr(import_module(f".{_HOME[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
