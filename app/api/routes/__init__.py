"""One module for each group of routes. Each parses, calls a use case and presents."""
