"""The questions beside the forecast, one to a file, each with its text and its records."""
