"""What `dsd trace` records on the emulated chips, and the files that it writes."""
