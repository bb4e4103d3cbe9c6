"""The studies that the notebooks show: the paper's claims, the benchmark's sweeps, other tools, and timings.

Notebooks reach them through ``multiplexncp.notebook``.
"""
