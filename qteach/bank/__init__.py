"""Find the questions in their folders, and assemble assignments from them."""
