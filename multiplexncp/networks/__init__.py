"""What a multilayer network is: its labels, its edges, and the one way from numbered edges to a network.

The paper's planted model is here too, since it needs no input. Whatever parses an input belongs in ``io``.
"""
