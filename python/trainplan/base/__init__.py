"""What every layer may use: errors, limits, the clock, threads and atomic files."""
