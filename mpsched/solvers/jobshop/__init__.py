"""Specialists for shops whose score is a longest path: job shops, flexible or not."""
