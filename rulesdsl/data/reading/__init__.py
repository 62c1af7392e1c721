"""The stages behind `Reader`: a source becomes sheets of text, a layout names their columns, and parsers type them."""
