"""What is done to a sound: placing, rooms, filters, headphones and loudness."""
