"""The mathematics: objects, definitions, the rules that decide them, and the checker that confirms the rules."""
