"""Studies of any other process: uncertainty, sensitivity, sweeps and calibration."""
