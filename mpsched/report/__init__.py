"""What people read: the progress line, the summary, the charts and the HTML report."""
