"""The `railmend` command: parse, call, present."""
