"""Finding third-party plugins, and the engine's hold on their processes. What runs in those is dp.host."""
