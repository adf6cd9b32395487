"""The methods for errands with walks between stops, a clock, or prices by the hour."""
