"""Choose when to run a cache and how big, bound the cost from below, and try a plan out."""
