"""The classes that are not flows share these ways of compiling a model, and of reading its long runs."""
