"""Dispatch orders: what a plan changes, per station and per train, in words to read out."""

from app.formats.orders.lists import Orders, dispatch_orders

__all__ = ["Orders", "dispatch_orders"]
