"""Small tools that know nothing of networks: checks on arguments, display, and safe writing of files.

Every other folder may import these, and they import no other.
"""
