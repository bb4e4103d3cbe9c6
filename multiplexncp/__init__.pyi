# The public names. Editors and mypy read this file, and so does the lazy loader in __init__.py.
from . import datasets as datasets
from . import plot as plot
from . import textbook as textbook
from .communities.community import Community as Community
from .communities.cuts import aclcut as aclcut
from .communities.cuts import approximate_pagerank as approximate_pagerank
from .communities.cuts import conductance as conductance
from .communities.cuts import pagerank as pagerank
from .communities.cuts import sweep_cut as sweep_cut
from .communities.diagnostics import association as association
from .communities.diagnostics import conductance_ratio as conductance_ratio
from .communities.diagnostics import internal_conductance as internal_conductance
from .communities.profile import Profile as Profile
from .communities.refinement import refine as refine
from .communities.sampling import local_ncp as local_ncp
from .communities.sampling import local_ncps as local_ncps
from .communities.sampling import ncp as ncp
from .communities.storage import load_profile as load_profile
from .communities.storage import save_profile as save_profile
from .compendium.sweeps import coupling_sweep as coupling_sweep
from .compendium.sweeps import recovery_grid as recovery_grid
from .groups.cover import cover as cover
from .groups.seed_expansion import communities_of as communities_of
from .groups.seed_expansion import community_of as community_of
from .networks.network import MultilayerNetwork as MultilayerNetwork
from .networks.planted import planted_multiplex as planted_multiplex
from .plot.explorer import explore as explore
from .readers.convert import from_matrices as from_matrices
from .readers.convert import from_networkx as from_networkx
from .readers.convert import from_pandas as from_pandas
from .readers.dispatch import read as read
from .walks.rules import classical_walk as classical_walk
from .walks.rules import physical_walk as physical_walk
from .walks.rules import relaxed_walk as relaxed_walk
from .walks.walk import Walk as Walk

__version__: str
