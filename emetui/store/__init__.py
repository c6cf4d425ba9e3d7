"""What is kept on disk: settings, the station book, readings and the cache."""
