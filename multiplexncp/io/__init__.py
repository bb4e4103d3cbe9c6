"""Networks in and out: from files (``read``), from objects in memory (``conversions``), and to files (``write``).

A module in ``formats`` only finds edges, with the help of ``text``. The ``collector`` checks them, so that all inputs
follow the same rules, and whatever is dropped, guessed or skipped on the way is said through ``support.notes``.
"""
