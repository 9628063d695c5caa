"""One machine with release dates and delivery times: 1|r,q|Cmax."""
