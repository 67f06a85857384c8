"""Reliability, calibration and optimisation studies of concrete with FRP."""

__version__ = "0.1.0"
