"""The classes that are not flows share this way of giving the stationary equations' results their own stability."""
