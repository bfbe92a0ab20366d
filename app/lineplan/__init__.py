"""Line planning and its indicators."""

METHODS = ("hybrid", "genetic", "evaluate")
