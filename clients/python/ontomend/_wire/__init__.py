"""All that touches gRPC: the connection, and the translation of values to messages and back."""
