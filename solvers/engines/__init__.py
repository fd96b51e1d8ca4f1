"""One adapter per outside engine. Engines propose; nothing here is trusted."""

seed = 0  # of every random search
