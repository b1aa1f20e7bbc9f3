"""The reader of ThermoML."""
