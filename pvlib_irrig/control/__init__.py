"""The closed loop, the optimum by dynamic programming, and the controllers."""
