"""The widgets that panes and pages are built of."""
