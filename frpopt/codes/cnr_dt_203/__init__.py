"""CNR-DT 203/2006: concrete reinforced with FRP bars, on top of EN 1992-1-1:2004."""
