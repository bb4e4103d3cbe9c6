"""The paper's random walks (its section 1), and their volumes.

``rules`` defines the three walks. Each fills in one ``WalkArrays``, which is all that the kernels see of it.
"""
