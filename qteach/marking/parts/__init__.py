"""The kinds of answer: numbers, choices, functions and models."""
