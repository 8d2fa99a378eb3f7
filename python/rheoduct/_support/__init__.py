"""What every subject stands on: arrays, records, units, errors and constants."""
