"""What only the notebooks need: the command, the runner, parameters, reports, sweeps and the speed baseline.

The method is complete without this folder, and none of its folders imports this one.
"""
