"""Running a notebook: the command, the runner, its parameters, and the report, tables and page that it leaves.

Notebooks reach this through ``multiplexncp.notebook``.
"""
