"""Questions answered from forecasts: passes, windows, outlooks, a rotator's course."""
