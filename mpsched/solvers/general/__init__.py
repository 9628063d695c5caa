"""Rules, searches, bounds and a proof for any shop. They time plans with the placer alone."""
