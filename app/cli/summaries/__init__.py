"""What each solver's command prints of its result."""
