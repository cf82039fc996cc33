"""Every event, by topic. The registry in dp.state.event imports them all when it is first read."""
