"""`dsd decode`: from a logic analyser's file to a timeline and its timing violations."""
