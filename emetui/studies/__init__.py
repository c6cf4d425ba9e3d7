"""The studies beside the forecast, such as `windows` and `who`, each as text and as records."""
