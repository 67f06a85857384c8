"""Design spaces: from integer choices to members, their quantities and their drawings."""
