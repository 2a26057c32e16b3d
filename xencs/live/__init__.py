"""The models, live over OSC."""
