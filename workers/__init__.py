"""The Celery app, the embedded runner, and the solver process that both use."""
