"""A module for each format that can be read. Each hands the edges that it finds to a ``Collector``."""
