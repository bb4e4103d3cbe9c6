"""Groups of state nodes, from one statistical model. This goes beyond the paper; see ``docs/groups.md``.

``null_model`` and ``multiplex`` prepare the network. ``louvain``, ``scale`` and ``consensus`` give ``starts``, from
which ``block_model`` is fitted. ``inference`` chooses among the fits, with ``events``, ``overlap`` and
``significance``. ``cover`` and ``community_of`` face the user; in a large network the latter
uses ``seed_expansion``.
"""
