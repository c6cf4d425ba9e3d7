"""The lock, which corrects the forecast from whatever is heard.

It is a Rao-Blackwellised particle filter over a Gaussian process. docs/reference/lock.md gives its
equations and constants. In the order in which a reading passes through them, the modules are:

    lock             the entry point: which session, which end and which rows
    receiver         whether the angles are mirrored, or stick, over all the stations
    selection        which readings are used
    observations     each reading, set against the plain forecast
    error_model      the prior of the forecast's error: the Gaussian process
    regimes          the prior of the kind of night
    station_state    the prior of a station's level and polarisation
    presence         the prior of whether it is still sending
    likelihood       one likelihood for each kind of reading
    particle_filter  the update, with `resampling`
    posterior        what the filter leaves, and its prediction for any path
    belief           what that says of the sked's own DX
    summary          the columns of the forecast, with `folded_statistics`

Each constant says where it came from. *Measured* and *fitted* ones rest on data. *Assumed* ones
were set by judgement, with the simulated passes of scripts/trials.py in view. *Numerical* ones
trade precision against time, and are no part of the model.
"""
