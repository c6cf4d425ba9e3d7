"""The shared computation: pure functions over numpy arrays of UTC seconds."""
