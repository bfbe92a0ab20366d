"""Networks, demand and line plans, from and to users' files."""
