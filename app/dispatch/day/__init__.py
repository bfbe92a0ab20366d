"""An operating day: its clock, what is reported of it, and the case that this makes."""
