"""The time-distance diagram, as SVG."""

from app.formats.time_distance.drawing import Diagram, draw_diagram

__all__ = ["Diagram", "draw_diagram"]
