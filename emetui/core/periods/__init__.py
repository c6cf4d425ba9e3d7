"""From decodes to readings: what each T/R period shows, and what it does not."""
