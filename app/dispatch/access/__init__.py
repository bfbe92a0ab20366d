"""Who may use the service: users, their sessions, and API keys."""
