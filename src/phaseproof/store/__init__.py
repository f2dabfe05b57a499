"""Result files: written whole or not at all, and stamped with the settings that made them."""
