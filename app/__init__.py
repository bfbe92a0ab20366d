"""Railmend. Every Python module here is internal: the commands and file formats are the public surface."""
