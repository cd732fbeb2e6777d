"""Relations among given matrices or algebra elements."""
