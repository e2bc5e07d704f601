"""A live view of the car's bus, for the person in the passenger seat. It only listens.

view.hear -> a queue -> model -> snapshot -> screen, or lines
"""

from .view import LiveView, live_view

__all__ = ["LiveView", "live_view"]
