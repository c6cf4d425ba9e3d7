"""A question, and what the book, the settings and the files add to it to make a sked."""
