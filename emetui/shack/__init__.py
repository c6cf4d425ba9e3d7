"""Links to the world outside: downloads, WSJT-X, the MAP65 log, the rotator, the clock."""
