"""Rules in English and in mathematical notation."""
