"""Text to tokens. Decoration goes here, and what is not understood becomes an error token."""
