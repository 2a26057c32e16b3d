"""The headings under which --help, the manual and the studio list shared parameters."""

SCORE, EFFECTS, SPACE = "Players and score", "Effects", "Space"
DELIVERY, LIVE, MACHINE = "Delivery", "--live", "Engine, devices and cache"
FOLDED = {
    SCORE: "scores",
    EFFECTS: "effects",
    SPACE: "space",
    DELIVERY: "delivery",
    LIVE: "playing-live",
    MACHINE: "rendering",
}
"""Groups of parameters that many models share, and their pages in the manual. --help omits them."""
