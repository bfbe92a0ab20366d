"""Jobs: submitting them, the queue in the database, and what the solver process does with one."""
