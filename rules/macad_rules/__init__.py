"""The rules that decide, as TOML, and the engine that runs them."""
