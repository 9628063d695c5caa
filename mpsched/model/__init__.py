"""Problems, schedules, results, errors and the search state."""
