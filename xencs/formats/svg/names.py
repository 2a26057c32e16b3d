"""The attributes that we and the editors add to SVG."""

OURS = "data-xencs-"
"""What our attributes begin with. Editors keep such attributes as they are."""
INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"
LABEL, MODE = f"{{{INKSCAPE}}}label", f"{{{INKSCAPE}}}groupmode"
