"""Stage 5: all the columns of times in an instance, with one unit and one time zero."""
