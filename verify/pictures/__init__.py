"""Pictures of the objects and the witness of a statement. They are drawn in floats, and decide nothing."""
