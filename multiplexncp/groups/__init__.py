"""A node's own group, and a cover of the network by such groups. This goes beyond the paper; see ``docs/groups.md``.

``patch`` holds the null model, ``dividing`` finds groups of nodes at the right scale, and ``layering`` reads from the
data how far the layers agree. ``survey`` keeps all that near the seed, and ``answers`` and ``covers`` face the user.
"""
