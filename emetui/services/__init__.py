"""What the commands and the app both do with files and text before the core can start."""
