"""Questions answered from forecasts: passes, windows, outlooks and studies."""
