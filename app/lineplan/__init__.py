"""Line planning and its indicators."""
