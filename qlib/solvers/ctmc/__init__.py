"""The Markov chain of any small queue or network, built from the model's rules alone.

``stations`` says what happens inside a station, and ``rules`` how customers move between them.
``size`` counts the states beforehand, ``truncation`` and ``widening`` cut an open model short,
``tally`` reads off the measures, and ``labels`` names the states. No product-form theory is used,
so this checks it.
"""
