"""The contact: whether it will be completed, how long to call, and whether the DX is there.

A contact is four messages that arrive in turn, so its chance depends on how the angle moves, and
not only on where it may be. It is worked out over whole courses of the angle and the level.
docs/reference/contact.md gives the method.

    draws     the fixed normal numbers that every question is answered with
    slots     the minutes of each slot, as rows of a forecast
    courses   the courses, from the error model or from the lock
    exchange  the messages, stepped through the periods
    chance    the entry point: the chance for any rows of a forecast
    rhythm    how long nulls last, how often they come, and the shares of a pass
    signs     what was last heard of the DX
"""
