"""Physical constants, in SI."""

STANDARD_GRAVITY = 9.80665
ATMOSPHERE = 101325.0
