"""Networks from what users have: files (``dispatch``), and data frames, matrices and graphs (``convert``).

A reader only finds rows. ``collector`` checks them, and ``networks.assembly`` makes the network.
"""
