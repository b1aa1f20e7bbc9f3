"""Pooling the sources of one property: a robust random-effects model, on arrays.

`screening` finds stray points, `opinions` reduces each data set to its level, slope and so on,
`pooling` weighs those against each other, `learning` finds how sources scatter, and `surfaces` and
`intervals` turn a pool into what is published. Everything works on the logarithm of the value.
"""
