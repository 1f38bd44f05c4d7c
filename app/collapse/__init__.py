"""The Collapse tab: rescale a sweep with sliders, score the result, and fit the exponents."""
