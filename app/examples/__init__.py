"""Small cases that ship with the product."""
