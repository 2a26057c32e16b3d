"""The granulator."""
