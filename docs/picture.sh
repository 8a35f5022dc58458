#!/bin/sh
# Draws the README's picture, docs/dashboard.svg, from a real frame of the dashboard.
cd "$(dirname "$0")/.." && DRAW_PICTURE=1 exec cargo test --lib the_readme_shows_the_real_screen
