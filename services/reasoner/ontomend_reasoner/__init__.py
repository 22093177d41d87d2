"""The reasoner service: everything that knows OWL semantics or the JVM."""
