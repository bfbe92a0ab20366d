"""The compiled core: insertion of one train, and the search that is built on it."""
