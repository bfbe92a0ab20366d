"""The rules as a CP-SAT model, of a whole case or of a window in it."""
