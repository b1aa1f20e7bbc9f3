"""The few points of Gardas 2007 that the layouts hold."""

A, B = "[C2mim][NTf2]", "[C2mim][BF4]"


def ordered(*points):
    return sorted(points, key=repr)


GRID = ordered(
    (A, "density", 293.15, 0.1, 1526.0),
    (A, "density", 303.15, 0.1, 1514.9),
    (A, "density", 293.15, 10.0, 1533.0),
    (A, "density", 303.15, 10.0, 1522.1),
)
TWO = ordered(
    (A, "density", 293.15, None, 1526.0),
    (A, "density", 303.15, None, 1514.9),
    (B, "density", 293.15, None, 1305.5),
    (B, "density", 303.15, None, 1296.5),
)
