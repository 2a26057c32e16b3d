"""Many takes at once: on all cores or a cluster, resumable, with a manifest and a page."""
