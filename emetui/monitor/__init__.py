"""The live monitor's logic, with no screen: events in, a new state out."""
