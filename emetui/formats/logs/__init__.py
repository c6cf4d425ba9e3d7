"""Logs of decodes, as WSJT-X, MAP65 and their kin write them."""
