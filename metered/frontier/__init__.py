"""What the metered storage could have earned or avoided, at the same prices and CO2 rates."""
