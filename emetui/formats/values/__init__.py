"""What an operator types: places, numbers, times, antennas and the like."""
