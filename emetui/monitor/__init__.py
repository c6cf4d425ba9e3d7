"""What a sked does, with no screen: events in, a new state out."""
