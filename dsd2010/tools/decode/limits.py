"""How much `dsd decode` takes on. docs/decode.md states the same figures."""

MOST_SAMPLE_BYTES = 8_000_000_000  # of a session, unpacked
MOST_TEXT_BYTES = 2_000_000_000
MOST_EDGES = 8_000_000  # of all channels together; they are held in memory
MOST_CHANNELS = 64
LONGEST_LINE = 65_536
MOST_HEADER_LINES = 1000
MOST_METADATA_BYTES = 65_536
MOST_ZIP_INDEX_BYTES = 16_000_000
