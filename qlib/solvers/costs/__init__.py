"""What each method would cost, so that one that is too large is refused before it starts.

``limits`` has the limits and the price of arithmetic. The other files count the work of each kind
of method. No answer depends on anything here, only which method is chosen or refused.
"""
