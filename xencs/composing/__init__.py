"""What the models share: recipes, notes, players, pulses, tuning, clips and places."""
