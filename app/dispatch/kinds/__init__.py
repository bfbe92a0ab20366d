"""Each kind of job, and its solver."""
