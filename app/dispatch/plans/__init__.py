"""Plan versions: reading, editing, approving and publishing them."""
