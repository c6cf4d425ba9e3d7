"""Logs of contacts: ADIF, Cabrillo, EDI and wsjtx.log."""
