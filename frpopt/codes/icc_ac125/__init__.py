"""ICC-ES AC125 (2010): concrete and masonry strengthened with bonded FRP, on ACI 318."""
