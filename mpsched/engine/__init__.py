"""Worker processes, shared arrays and usable resources. Nothing here knows of scheduling."""
