"""What every stage speaks in: units, fuels, arrays and notes to the user."""
