"""Pictures of music, as PNG or SVG."""
