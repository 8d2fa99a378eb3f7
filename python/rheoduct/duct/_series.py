"""The former home of `section_series`."""

from rheoduct._series import section_series

__all__ = ["section_series"]
