"""Plans: placing steps in time, and what a placed schedule means."""
