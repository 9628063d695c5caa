"""What people read: the progress line, the checker's verdict and the charts."""
