"""Getting on with real terminals: their bytes, their colours and their bursts of keys."""
