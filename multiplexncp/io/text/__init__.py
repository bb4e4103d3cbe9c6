"""What all text formats share: encodings, lines and fields, and which column holds what."""
