"""What documents and grading both do with expressions, figures and units."""
