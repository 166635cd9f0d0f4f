"""Time: its units, the timeline that dates it, the periods of a plan, and the hours that crews have."""
