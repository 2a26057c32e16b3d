"""Notes played by the sampled instruments of a SoundFont."""
