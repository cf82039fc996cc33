"""Parts of the OpenAPI description, by topic."""
