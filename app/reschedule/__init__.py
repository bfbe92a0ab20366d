"""Line rescheduling: times, tracks and units in one plan."""
