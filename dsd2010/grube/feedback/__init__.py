"""What the pit shows to the layout: its registers, S88 and the feedback output."""
