"""Numbers, times and dates as people write them."""
