"""Members prestressed with FRP (10). The columns of the main bars describe the tendons."""
