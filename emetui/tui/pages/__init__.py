"""The screens that open over the main one. Each is imported when its key is pressed."""
