"""What users ask of a walk: single cuts, profiles (the paper's section 2), refinement and diagnostics.

The functions here check their arguments, call the kernels, and return a ``Community`` or a ``Profile`` in the user's
labels. Nothing here draws.
"""
