"""The data that all else shares: problems, shops, objectives, schedules, results and errors."""
